"""Calls to the API as one of the cast."""

from uuid import uuid4

from django.test import Client

from ems_field.agencies.tokens import issue_token

IN_PERSON = {"how": "in_person", "name": "Battalion 7"}
TRAUMA = {
    "category": "trauma",
    "findings": ["amputation"],
    "scene": "safe",
    "ground_eta_min": 0,
    "ground_scene_min": 10,
    "ground_transport_min": 70,
    "air_eta_min": 15,
    "air_scene_min": 10,
    "air_transport_min": 20,
}
ARGUMENTS = {
    "send_now": {"commander": IN_PERSON},
    "contact": {"aircraft": "Demo 1"},
    "assign": {"aircraft": "Demo 1", "eta_min": 15},
    "decline": {"aircraft": "Demo 1", "reason": "busy"},
    "update_eta": {"eta_min": 12},
    "cancel": {"reason": "ground_more_appropriate"},
    "settle": {"outcome": "keep", "commander": IN_PERSON},
    "abort": {"reason": "mechanical"},
    "reassign": {"aircraft": "Demo 2", "eta_min": 20},
    "undo": {"event_id": "0" * 32},
    "message": {"note": "Patient is ready to load"},
    "read_messages": {"event_id": "0" * 32},
    "step": {"step": "eta_at_lift_off", "note": "12 min"},
    "amend": {"nature": "Rollover"},
}


def request_body(region="kern", **fields):
    location = {"latitude": 35.6, "longitude": -118.5, "description": "Hwy 178 at mile 31"}
    return {"region": region, "kind": "launch", "location": location, "facts": TRAUMA, **fields}


class Caller:
    def __init__(self, person):
        self.person = person
        self.token = issue_token(person=person)
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"})

    def send(self, method, path, body, **options):
        return getattr(self.client, method)(
            f"/api/v1/{path}", body, content_type="application/json", **options
        )

    def put(self, request_id, **fields):
        return self.send(
            "put", f"requests/{request_id}", request_body(**{"region": self.person.region.slug, **fields})
        )

    def create(self, **fields):
        response = self.put(uuid4(), **fields)
        assert response.status_code == 201, response.content
        return response.json()["id"]

    def attempt(self, request_id, action, /, **fields):
        body = {"id": str(uuid4()), "action": action, **ARGUMENTS.get(action, {}), **fields}
        return self.send("post", f"requests/{request_id}/actions", body)

    def act(self, request_id, action, /, **fields):
        response = self.attempt(request_id, action, **fields)
        assert response.status_code == 200, response.content
        return response.json()

    def read(self, request_id):
        return self.client.get(f"/api/v1/requests/{request_id}").json()


class Crew:
    def __init__(self, cast):
        self.cast = cast
        self.medic, self.commander = Caller(cast.medic), Caller(cast.commander)
        self.dispatcher, self.staff = Caller(cast.dispatcher), Caller(cast.staff)

    def submitted(self, **fields):
        return self.medic.create(commander=IN_PERSON, **fields)

    def en_route(self, aircraft="Demo 1", **fields):
        """A flight in the air, with nothing waiting for dispatch."""
        request_id = self.submitted(**fields)
        self.dispatcher.act(request_id, "assign", aircraft=aircraft)
        self.dispatcher.act(request_id, "lift_off")
        self.dispatcher.attempt(request_id, "acknowledge")
        return request_id


def words(told):
    """A request's briefing, by the code of each line."""
    return {line["code"]: line["words"] for line in told["briefing"]}


def alerts(told):
    return {alert["code"] for alert in told["alerts"]}
