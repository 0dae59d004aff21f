// Which aircraft could come, and from where: as dispatch last said, or with no signal, all from their bases.

import { boot } from "../boot.js";
import { call } from "../server.js";

/** @typedef {import("../../geo/point.js").Point} Point */

const ASK_EVERY_MS = 60_000;
/** @type {{name: string, is_available: boolean, is_assigned: boolean, away_at: Point | null}[]} */
let statuses = [];
let askedAt = 0;

/** @returns {(Point & {speed_kt?: number})[]} */
const ready = () =>
  boot.aircraft.flatMap((/** @type {Point & {name: string}} */ aircraft) => {
    const status = statuses.find(({ name }) => name === aircraft.name);
    return status && (!status.is_available || status.is_assigned) ? [] : { ...aircraft, ...status?.away_at };
  });

/** @param {() => void} onChange Called if a fresh answer differs from the one returned. */
export function readyAircraft(onChange) {
  if (Date.now() - askedAt > ASK_EVERY_MS) {
    askedAt = Date.now();
    call("GET", "/api/v1/aircraft").then(({ json }) => {
      const before = JSON.stringify(ready());
      statuses = json?.aircraft ?? [];
      if (JSON.stringify(ready()) !== before) onChange();
    });
  }
  return ready();
}
