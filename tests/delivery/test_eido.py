from functools import cache

import pytest
import yaml
from jsonschema import Draft4Validator
from referencing import Registry
from referencing.jsonschema import DRAFT4

from tests.support.shared import shared_file


@pytest.fixture
def exported(crew):
    zone = {"name": "School field", "latitude": 35.61, "longitude": -118.51}
    told = crew.dispatcher.act(crew.submitted(landing_zone=zone, nature="<b>Rollover"), "assign")
    return crew.dispatcher.client.get(f"/api/v1/incidents/{told['incident_id']}/eido").json()


def test_the_export_holds_the_places_the_aircraft_and_the_script_as_text(exported):
    assert "<pos>35.61 -118.51</pos>" in exported["locationComponent"][1]["locationByValue"]
    assert exported["emergencyResourceComponent"][0]["emergencyResourceName"] == "Demo 1"
    assert "&lt;b&gt;Rollover" in exported["notesComponent"][0]["notesActionComments"]


def test_the_export_is_valid_against_nenas_schema(exported):
    folder = shared_file("schemas/eido")
    load = cache(lambda name: DRAFT4.create_resource(yaml.safe_load((folder / name).read_text())))
    schema = {"$ref": "openapi.yaml#/components/schemas/EmergencyIncidentDataObjectType"}
    validator = Draft4Validator(schema, registry=Registry(retrieve=load))
    assert [error.message for error in validator.iter_errors(exported)] == []
    assert not validator.is_valid({**exported, "agencyComponent": [{}]})


@pytest.mark.parametrize(
    ("kind", "steps", "unit", "incident"),
    [
        ("launch", "assign", "NotAvailable Dispatched", "Active ResourcesAssigned"),
        ("launch", "assign lift_off cancel", "NotAvailable EnRoute", "Active ResourcesEnroute"),
        ("launch", "assign land", "NotAvailable OnScene", "Active ResourcesOnscene"),
        ("launch", "assign depart complete", "Available Cleared", ""),
        ("launch", "assign cancel confirm_cancel", "Available AssignmentCancelled", ""),
        ("standby", "assign", "ConditionallyAvailable Assigned", "Active"),
    ],
)
def test_a_flight_is_told_in_the_standards_registry_values(crew, kind, steps, unit, incident):
    call = crew.submitted(kind=kind)
    for step in steps.split():
        told = crew.dispatcher.act(call, step)
    exported = crew.dispatcher.client.get(f"/api/v1/incidents/{told['incident_id']}/eido").json()
    [aircraft] = exported["emergencyResourceComponent"]
    assert aircraft["emergencyResourceTypeCommonRegistryText"] == "AirAmbulanceRotaryWing"
    assert [
        aircraft["primaryUnitStatusRegistryText"],
        *aircraft["secondaryUnitStatusRegistryText"],
    ] == unit.split()
    assert exported["incidentComponent"]["incidentStatusCommonRegistryText"] == incident.split()
    assert exported["incidentComponent"]["incidentTypeCommonRegistryText"] == "TRAUMA"
