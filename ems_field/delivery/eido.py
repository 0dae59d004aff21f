"""An incident as a NENA EIDO document. It is an export, and claims no NG911 conformance.

Registry values are from section 3 of NENA-STA-021.1b-2021. The schema does not check them.
"""

from xml.etree.ElementTree import Element, SubElement, tostring

from django.utils import timezone
from django.utils.html import escape

from ems_field.agencies.models import AircraftClass
from ems_field.missions.models import LIVE, Incident, Kind, Request, State
from ems_field.missions.presenting import present
from ems_field.missions.selectors import requests_in

# The flight's progress: its secondary unit status, and what that says of the incident.
PROGRESS = {
    State.ASSIGNED: ("Dispatched", "ResourcesAssigned"),
    State.EN_ROUTE: ("EnRoute", "ResourcesEnroute"),
    State.ON_SCENE: ("OnScene", "ResourcesOnscene"),
    State.TRANSPORTING: ("Transporting", "ResourcesAssigned"),
}
UNIT_STATUSES = {progress: unit for progress, (unit, _) in PROGRESS.items()} | {
    State.STANDING_BY: "Assigned",
    State.COMPLETED: "Cleared",
    State.CANCELLED: "AssignmentCancelled",
    State.ABORTED: "AssignmentCancelled",
}


def _resource(request: Request) -> dict[str, object]:
    aircraft = request.aircraft
    assert aircraft is not None
    if not aircraft.is_available or aircraft.requests.filter(holds_aircraft=True).exists():
        availability = "NotAvailable"
    else:
        availability = "ConditionallyAvailable" if request.progress == State.STANDING_BY else "Available"
    is_ambulance = aircraft.aircraft_class == AircraftClass.AIR_AMBULANCE
    status = None if request.kind == Kind.STATUS_CHECK else UNIT_STATUSES.get(request.progress)
    resource: dict[str, object] = {
        "emergencyResourceTypeCommonRegistryText": "AirAmbulanceRotaryWing"
        if is_ambulance
        else "RotaryWingAircraft",
        "emergencyResourceName": aircraft.name,
        "agentReference": [],
        "resourceAttributeRegistryText": ["TransportAircraft"],
        "primaryUnitStatusRegistryText": availability,
        "secondaryUnitStatusRegistryText": [status] if status else [],
        "unitStatusInternal": [request.get_state_display()],
    }
    if request.eta_at and request.progress in (State.ASSIGNED, State.EN_ROUTE):
        resource["eta"] = request.eta_at.isoformat(timespec="seconds")
    return resource


def _incident_type(requests: list[Request]) -> str:
    """The registry has no general medical code, so all but trauma is an advanced life support incident."""
    return "TRAUMA" if any(request.facts.get("category") == "trauma" for request in requests) else "ALS"


def _incident_statuses(requests: list[Request]) -> list[str]:
    """Empty once no request is live: whether the incident is closed is for the CAD to say."""
    if not any(request.state in LIVE for request in requests):
        return []
    return ["Active", *sorted({PROGRESS[one.progress][1] for one in requests if one.progress in PROGRESS})]


def _pidf_lo(entity: str, latitude: float, longitude: float) -> str:
    """A point as RFC 5491 writes it."""
    presence = Element("presence", xmlns="urn:ietf:params:xml:ns:pidf", entity=entity)
    status = SubElement(SubElement(presence, "tuple", id="place"), "status")
    geopriv = SubElement(status, "geopriv", xmlns="urn:ietf:params:xml:ns:pidf:geopriv10")
    point = SubElement(
        SubElement(geopriv, "location-info"),
        "Point",
        xmlns="http://www.opengis.net/gml",
        srsName="urn:ogc:def:crs:EPSG::4326",
    )
    SubElement(point, "pos").text = f"{latitude} {longitude}"
    SubElement(geopriv, "usage-rules")
    return tostring(presence, encoding="unicode")


def eido_document(incident: Incident, host: str) -> dict[str, object]:
    requests = list(requests_in(incident.region).filter(incident=incident).order_by("received_at"))
    agency_id, now = f"{incident.region.slug}.{host}", timezone.now().isoformat(timespec="seconds")

    def component(identifier: str, **fields: object) -> dict[str, object]:
        return {
            "$id": identifier,
            "lastUpdateTimeStamp": now,
            "updatedByAgencyReference": {"$ref": agency_id},
            **fields,
        }

    def location(
        name: str, kind: str, text: str, latitude: float | None, longitude: float | None
    ) -> dict[str, object]:
        place = component(
            f"{incident.pk}-{name}", locationTypeDescriptionRegistryText=kind, locationDescriptionText=text
        )
        if latitude is not None and longitude is not None:
            place["locationByValue"] = _pidf_lo(f"pres:{name}@{host}", latitude, longitude)
        return place

    zone = incident.landing_zone
    locations = [
        location("scene", "CurrentIncident", incident.description, incident.latitude, incident.longitude)
    ]
    if "name" in zone or "latitude" in zone:
        text = f"Landing zone {zone.get('name', '')}".strip()
        locations.append(location("lz", "Staging", text, zone.get("latitude"), zone.get("longitude")))
    return {
        **component(f"urn:emergency:uid:incidentid:{incident.pk.hex}:{agency_id}"),
        "eidoVersion": "1.0",
        "issuingElementIdentification": host,
        "agencyComponent": [
            component(agency_id, agencyRoleDescriptionRegistryText=["Dispatching"], agencyType=["psap"])
        ],
        "incidentComponent": component(
            f"{incident.pk}-incident",
            incidentTypeCommonRegistryText=_incident_type(requests),
            incidentStatusCommonRegistryText=_incident_statuses(requests),
            internalIncidentId=str(incident.pk),
            locationReference=[{"$ref": place["$id"]} for place in locations],
        ),
        "locationComponent": locations,
        "emergencyResourceComponent": [
            component(f"{request.pk}-aircraft", **_resource(request))
            for request in requests
            if request.aircraft
        ],
        "notesComponent": [
            component(
                f"{told['id']}-script",
                notesActionComments=escape(" ".join([f"{told['state_label']}.", *told["script"]])),
            )
            for told in map(present, requests)
        ],
    }
