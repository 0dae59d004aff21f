"""An incident as a NENA EIDO document. It is an export, and claims no NG911 conformance."""

from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from django.utils import timezone
from django.utils.html import escape

from ems_field.missions.models import Incident
from ems_field.missions.presenting import present
from ems_field.missions.selectors import requests_in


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


def eido_document(incident: Incident, host: str) -> dict[str, Any]:
    requests = [present(request) for request in requests_in(incident.region).filter(incident=incident)]
    agency_id, now = f"{incident.region.slug}.{host}", timezone.now().isoformat(timespec="seconds")

    def component(identifier: str, **fields: Any) -> dict[str, Any]:
        return {
            "$id": identifier,
            "lastUpdateTimeStamp": now,
            "updatedByAgencyReference": {"$ref": agency_id},
            **fields,
        }

    def location(name: str, kind: str, text: str, latitude: Any, longitude: Any) -> dict[str, Any]:
        place = component(
            f"{incident.pk}-{name}", locationTypeDescriptionRegistryText=kind, locationDescriptionText=text
        )
        if latitude is not None:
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
            incidentTypeCommonRegistryText="MEDICAL",
            internalIncidentId=str(incident.pk),
            locationReference=[{"$ref": place["$id"]} for place in locations],
        ),
        "locationComponent": locations,
        "emergencyResourceComponent": [
            component(
                f"{told['id']}-aircraft",
                emergencyResourceTypeCommonRegistryText="Helicopter",
                emergencyResourceName=told["aircraft"],
                agentReference=[],
                resourceAttributeRegistryText=[],
                primaryUnitStatusRegistryText="NotAvailable" if told["is_live"] else "Available",
                secondaryUnitStatusRegistryText=[],
                unitStatusInternal=[told["state_label"]],
            )
            for told in requests
            if told["aircraft"]
        ],
        "notesComponent": [
            component(
                f"{told['id']}-script",
                notesActionComments=escape(" ".join([f"{told['state_label']}.", *told["script"]])),
            )
            for told in requests
        ],
    }
