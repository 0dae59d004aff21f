"""Kern with the demo's hospitals and bases, which stand where the real ones do."""

import csv
import json

from ems_field.demo.seed import DATA

RIDGECREST = {"latitude": 35.6225, "longitude": -117.6709}
BAKERSFIELD = {"latitude": 35.3733, "longitude": -119.0187}


def use_demo_sites(cast):
    cast.region.outline = json.loads((DATA / "outlines.json").read_text())["kern"]
    cast.region.save()
    cast.hospital.delete()
    bases = iter(aircraft.base for aircraft in cast.aircraft)
    for row in csv.DictReader((DATA / "sites.csv").read_text(encoding="utf-8").splitlines()):
        point = {axis: float(row[axis]) for axis in ("latitude", "longitude")}
        if (row["region"], row["kind"]) == ("kern", "base"):
            cast.region.sites.filter(pk=next(bases).pk).update(**point)
        elif (row["region"], row["kind"]) == ("kern", "hospital"):
            levels = {name: int(row[name]) for name in ("trauma_level", "pediatric_level") if row[name]}
            traits = dict.fromkeys(row["capabilities"].split(), True)
            cast.region.sites.create(name=row["name"], kind="hospital", **point, **levels, **traits)
    return cast
