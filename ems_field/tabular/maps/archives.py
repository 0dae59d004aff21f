"""KMZ files and zipped shapefiles. Nothing is written to disk, and no part unpacks beyond its stated size."""

import codecs
import io
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath

from ems_field.errors import RefusedError
from ems_field.tabular.formats import part_names
from ems_field.tabular.grids import check_unpacked_size, too_large, unreadable
from ems_field.tabular.maps.feature import Allowance, Feature
from ems_field.tabular.maps.markup import kml_features
from ems_field.tabular.maps.projections import to_degrees

MOST_LAYERS = 50
# Sorting a shape's rings into outlines and holes compares every pair of them.
MOST_RINGS = 500
BYTES_IN_A_POINT = 16


class _Archive:
    def __init__(self, content: bytes) -> None:
        self.zip, self.allowance = zipfile.ZipFile(io.BytesIO(content)), Allowance()
        self.names = {name.lower(): name for name in part_names(self.zip)}
        check_unpacked_size(self.zip)

    def layers(self, ending: str) -> list[str]:
        found = [name for key, name in self.names.items() if key.endswith(ending)]
        if len(found) > MOST_LAYERS:
            raise too_large(f"{MOST_LAYERS} layers")
        return found

    def read(self, name: str) -> bytes:
        """Empty for a part that is not there."""
        if name.lower() not in self.names:
            return b""
        part = self.zip.getinfo(self.names[name.lower()])
        if part.flag_bits & 1:
            raise unreadable("The archive is password-protected. Zip it again without a password.")
        # The other methods unpack a whole block at once, however large.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise unreadable(
                "The archive uses an unusual compression method. Zip it again with the default one."
            )
        self.allowance.spend(size=part.file_size)
        try:
            with self.zip.open(part) as opened:
                return opened.read(part.file_size)
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError) as error:
            raise unreadable(f"{name} is damaged in the archive. Export it again.") from error


def kmz_features(content: bytes) -> Iterator[Feature]:
    archive = _Archive(content)
    for name in archive.layers(".kml"):
        yield from kml_features(archive.read(name), archive.allowance)


def _encoding(code_page: bytes, table: bytes) -> str:
    """What the .cpg file names. Without one, UTF-8 where the records fit it."""
    named = code_page[:40].decode("ascii", "ignore").strip().removeprefix("ANSI ")
    try:
        return codecs.lookup(f"iso8859-{named[4:]}" if named[:4] == "8859" else named).name
    except (LookupError, ValueError):
        records = table[int.from_bytes(table[8:10], "little") :]
        return "cp1252" if "\ufffd" in records.decode("utf-8", "replace") else "utf-8"


def _layer(archive: _Archive, stem: str) -> Iterator[Feature]:
    import shapefile  # type: ignore[import-untyped]

    layer = PurePosixPath(stem).name
    shapes, table, system = (archive.read(f"{stem}.{ending}") for ending in ("shp", "dbf", "prj"))
    if not table:
        raise unreadable(f"The shapefile has no {layer}.dbf, which holds its names. Zip all of its files.")
    archive.allowance.spend(elements=len(shapes) // BYTES_IN_A_POINT)
    convert = to_degrees(system.decode("utf-8-sig", "replace")) if system.strip() else None
    encoding = _encoding(archive.read(f"{stem}.cpg"), table)
    reader = shapefile.Reader(shp=io.BytesIO(shapes), dbf=io.BytesIO(table), encoding=encoding)
    if not convert and max(map(abs, reader.bbox)) > 180:
        raise unreadable(f"The shapefile is not in degrees and has no {layer}.prj. Zip all of its files.")
    count = 0
    for count, shape in enumerate(reader.iterShapes(), 1):
        archive.allowance.spend(elements=len(reader.fields))
        if shape is None or (record := reader.record(count - 1)) is None:  # Deleted, and not yet packed away.
            continue
        if len(shape.parts) > MOST_RINGS:
            raise too_large(f"{MOST_RINGS} rings in one shape")
        given = {name: str(value) for name, value in record.as_dict().items() if value is not None}
        feature = Feature({"folder": layer} | given)
        if shape.points:
            feature.add(shape.__geo_interface__)
        if convert:
            convert(feature)
        yield feature
    if count != reader.numRecords:
        raise unreadable(
            f"{layer}.shp and {layer}.dbf hold different numbers of features. Export them again."
        )


def shapefile_features(content: bytes) -> Iterator[Feature]:
    archive = _Archive(content)
    for name in archive.layers(".shp"):
        try:
            with warnings.catch_warnings(action="ignore"):  # About headers that it reads regardless.
                yield from _layer(archive, name[:-4])
        except RefusedError:
            raise
        except Exception as error:  # pyshp passes on whatever struct or decoding error a damaged file causes.
            raise unreadable(f"The shapefile {name} is damaged. Export it again.") from error
