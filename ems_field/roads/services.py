"""Builds and stores a region's roads, at once for a command and in the background for admin."""

import logging
import tempfile
import threading
from hashlib import sha256
from pathlib import Path

from django.db import connection, transaction
from django.utils import timezone

from ems_field.agencies.models import Region
from ems_field.errors import Problem, RefusedError
from ems_field.roads.built import Built, Order, build_apart
from ems_field.roads.limits import UnusableExtractError
from ems_field.roads.models import RoadMap, Upload
from ems_field.roads.selectors import hospitals_key, hospitals_of, stored_content

logger = logging.getLogger(__name__)

CHECK_EVERY_S = 5


def _columns(built: Built, key: str) -> dict[str, object]:
    digest = sha256(built.content).hexdigest()[:16]
    stamps = {"digest": digest, "size": len(built.content), "built_at": timezone.now()}
    return built._asdict() | stamps | {"hospitals_key": key, "failure": ""}


def _routes_any(reach: dict[str, float | None]) -> bool:
    return any(share is not None for share in reach.values())


def import_roads(*, region: Region, path: Path, name: str = "", is_schematic: bool = False) -> RoadMap:
    hospitals = hospitals_of(region)
    try:
        built = build_apart(Order(path, hospitals, is_schematic))
    except UnusableExtractError as error:
        raise RefusedError(Problem.INVALID, f"{name or path.name}: {error}") from error
    in_use = RoadMap.objects.filter(region=region).values_list("reach", flat=True).first()
    if in_use and _routes_any(in_use) and not _routes_any(built.reach):
        raise RefusedError(
            Problem.INVALID,
            f"{name or path.name}: The extract reaches none of the hospitals. Is it of another area?",
        )
    columns = _columns(built, hospitals_key(hospitals)) | {"source": name or path.name}
    return RoadMap.objects.update_or_create(region=region, defaults=columns)[0]


@transaction.atomic
def queue_upload(*, region: Region, name: str, content: bytes) -> None:
    Upload.objects.filter(region=region).delete()
    Upload.objects.create(region=region, name=name, content=content)


def build_again(*, region: Region) -> None:
    RoadMap.objects.filter(region=region).update(hospitals_key="", failure="")


@transaction.atomic
def remove_roads(*, region: Region) -> None:
    Upload.objects.filter(region=region).delete()
    RoadMap.objects.filter(region=region).delete()


def _failure(error: Exception) -> str:
    if isinstance(error, RefusedError | UnusableExtractError):
        return str(error)
    logger.error("Roads could not be built", exc_info=error)
    return "The build met an unexpected fault, which the server's log describes."


def _build_upload(upload: Upload) -> None:
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "extract")
            path.write_bytes(upload.content)
            import_roads(region=upload.region, path=path, name=upload.name)
    except Exception as error:
        RoadMap.objects.update_or_create(region=upload.region, defaults={"failure": _failure(error)})
    Upload.objects.filter(pk=upload.pk).delete()


def _follow_hospitals(roads: RoadMap) -> None:
    hospitals = hospitals_of(roads.region)
    key = hospitals_key(hospitals)
    if key == roads.hospitals_key:
        return
    digest, content = stored_content(roads.region)
    if not digest:
        return
    try:
        columns = _columns(build_apart(Order(content, hospitals)), key)
    except Exception as error:
        columns = {"hospitals_key": key, "failure": _failure(error)}
    # Roads that were imported or removed meanwhile stand.
    RoadMap.objects.filter(pk=roads.pk, digest=digest).update(**columns)


def build_what_waits() -> None:
    """Builds uploads, and rebuilds where hospitals differ. It polls, since imports send no signal."""
    for upload in Upload.objects.select_related("region"):
        _build_upload(upload)
    for roads in RoadMap.objects.exclude(digest="").defer("content").select_related("region__policy_version"):
        _follow_hospitals(roads)


def keep_building(stop: threading.Event) -> None:
    while not stop.wait(CHECK_EVERY_S):
        try:
            build_what_waits()
        except Exception:
            logger.exception("Roads will be checked again later")
        finally:
            connection.close()
