from concurrent.futures import ThreadPoolExecutor
from threading import Event, Semaphore

from django.http import HttpResponse

from ems_field.operations import turns

PATIENCE_S = 60


def test_stuck_polls_stop_neither_a_write_nor_the_next_poll(rf, monkeypatch):
    started, unstuck = Semaphore(0), Event()

    def view(request):
        if "stuck" in request.path:
            started.release()
            assert unstuck.wait(PATIENCE_S)
        return HttpResponse()

    serve = turns.polls_take_turns(view)
    with ThreadPoolExecutor() as pool:
        stuck = [pool.submit(serve, rf.get("/api/stuck")) for _ in range(turns.POLLS_AT_ONCE)]
        assert all(started.acquire(timeout=PATIENCE_S) for _ in stuck)
        assert serve(rf.get("/api/next")).status_code == 200
        monkeypatch.setattr(turns, "LONGEST_WAIT_S", 2 * PATIENCE_S)
        assert serve(rf.put("/api/launch")).status_code == 200
        assert not any(poll.done() for poll in stuck)
        unstuck.set()
    assert [poll.result().status_code for poll in stuck] == [200] * turns.POLLS_AT_ONCE


def test_a_slow_board_holds_up_no_tablet(rf, monkeypatch):
    monkeypatch.setattr(turns, "POLLS_AT_ONCE", 1)
    monkeypatch.setattr(turns, "LONGEST_WAIT_S", 2 * PATIENCE_S)

    def view(request):
        if request.path == "/dispatch/":
            return pool.submit(serve, rf.get("/api/poll")).result(PATIENCE_S)
        return HttpResponse()

    serve = turns.polls_take_turns(view)
    with ThreadPoolExecutor() as pool:
        assert serve(rf.get("/dispatch/", headers={"HX-Request": "true"})).status_code == 200
