"""Positions for the cast's aircraft, sent as a receiver would."""

from django.utils import timezone

HEX = "a1b2c3"
# Thirty nautical miles due south of the usual scene, and flying toward it.
INBOUND = {"lat": 35.1, "lon": -118.5, "seen_pos": 0, "gs": 120, "track": 0, "alt_baro": 4000}


def report(*entries, ago_s=0):
    now = timezone.now().timestamp() - ago_s
    return {"now": now, "aircraft": [{"hex": HEX, **INBOUND, **entry} for entry in entries]}


def fit_transponder(crew, name="Demo 1", icao_hex=HEX):
    response = crew.dispatcher.send("patch", f"aircraft/{name}", {"icao_hex": icao_hex})
    assert response.status_code == 200, response.content


def post(crew, body):
    response = crew.dispatcher.send("post", "positions", body)
    assert response.status_code == 200, response.content
    return response.json()


def sight(crew, **entry):
    return post(crew, report(entry))


def position_of(caller, name="Demo 1"):
    fleet = caller.client.get("/api/v1/aircraft").json()["aircraft"]
    return next(aircraft["position"] for aircraft in fleet if aircraft["name"] == name)
