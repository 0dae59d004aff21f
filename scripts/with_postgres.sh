#!/bin/sh
# Runs a command with DATABASE_URL naming a scratch PostgreSQL on loopback, which is removed afterwards.
set -eu
PATH="$(ls -d /usr/lib/postgresql/*/bin 2>/dev/null | sort -V | tail -n 1):$PATH"
cluster=$(mktemp -d)
port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
as_owner=""
if [ "$(id -u)" = 0 ]; then # PostgreSQL refuses to run as root.
    chown postgres "$cluster"
    as_owner="runuser -u postgres --"
fi
postgres_tool() (cd "$cluster" && $as_owner "$@" >/dev/null)
trap 'postgres_tool pg_ctl -D data -m immediate stop || true; rm -rf "$cluster"' EXIT
trap 'exit 130' INT TERM
postgres_tool initdb -D data -U ems -A trust -E UTF8 --no-sync
postgres_tool pg_ctl -D data -l log -w -o "-h 127.0.0.1 -p $port -k $cluster -N 200" start
DATABASE_URL="postgres://ems@127.0.0.1:$port/postgres" "$@"
