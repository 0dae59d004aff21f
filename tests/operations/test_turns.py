from concurrent.futures import ThreadPoolExecutor
from threading import Event, Semaphore
from time import sleep

import pytest
from django.db import connection
from django.http import HttpResponse

from ems_field.operations import turns

PATIENCE_S = 60


def test_stuck_calls_stop_neither_a_write_nor_the_next_poll(rf):
    started, unstuck = Semaphore(0), Event()

    def view(request):
        if "stuck" in request.path:
            started.release()
            assert unstuck.wait(PATIENCE_S)
        return HttpResponse()

    serve = turns.polls_take_turns(view)
    with ThreadPoolExecutor() as pool:
        stuck = [pool.submit(serve, rf.get(path)) for path in ("/api/stuck", "/dispatch/stuck")]
        assert all(started.acquire(timeout=PATIENCE_S) for _ in stuck)
        assert serve(rf.get("/api/next")).status_code == 200
        assert serve(rf.put("/api/launch")).status_code == 200
        assert not any(call.done() for call in stuck)
        unstuck.set()
    assert [call.result().status_code for call in stuck] == [200, 200]


def test_calls_that_end_within_their_turns_never_overlap(rf, monkeypatch):
    monkeypatch.setattr(turns, "LONGEST_TURN_S", PATIENCE_S)
    running, seen = set(), []

    def view(request):
        running.add(request)
        sleep(0.001)
        seen.append(len(running))
        running.remove(request)
        return HttpResponse()

    calls = [rf.get("/api/poll") for _ in range(20)]
    if connection.vendor == "sqlite":
        calls += [send("/dispatch/") for send in (rf.get, rf.post) for _ in range(10)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(turns.polls_take_turns(view), calls))
    assert seen == [1] * len(calls)


def test_a_call_that_fails_ends_its_turn(rf, monkeypatch):
    monkeypatch.setattr(turns, "LONGEST_TURN_S", 2 * PATIENCE_S)
    serve = turns.polls_take_turns(lambda request: HttpResponse(status=int(request.GET["status"])))
    with pytest.raises(KeyError):
        serve(rf.get("/"))
    with ThreadPoolExecutor() as pool:
        assert pool.submit(serve, rf.get("/?status=204")).result(PATIENCE_S).status_code == 204
