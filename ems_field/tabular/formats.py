"""Tells a file's format from its content, so that a refusal can name it whatever the file is called."""

import io
import re
import zipfile
from enum import Enum
from pathlib import PurePosixPath

MOST_PARTS = 10_000
HEAD_BYTES = 4096


class Format(Enum):
    """A member's value completes “This is …”."""

    TEXT = "plain text, such as CSV"
    XLSX = "an Excel workbook"
    GEOJSON = "JSON"
    GPX = "a GPX file"
    KML = "a KML file"
    KMZ = "a KMZ file"
    SHAPEFILE = "a zipped shapefile"
    OLD_OFFICE = "an old or password-protected Excel or Word file"
    XLSB = "a binary Excel workbook (XLSB)"
    OPEN_DOCUMENT = "an OpenDocument file"
    WORD = "a Word document"
    NUMBERS = "an Apple Numbers or Pages file"
    GEODATABASE = "a zipped Esri geodatabase"
    ZIP = "a zip archive of other files, which must be unpacked first"
    DAMAGED_ZIP = "a damaged or incomplete zip archive, so not a readable XLSX, KMZ or shapefile"
    COMPRESSED = "a compressed archive, which must be unpacked first"
    LONE_SHP = "one part of a shapefile, which must be zipped with its .dbf and .prj"
    SQLITE = "a GeoPackage or other SQLite database"
    PDF = "a PDF"
    RTF = "a rich text document"
    PICTURE = "a picture"
    HTML = "a web page"
    EXCEL_XML = "an Excel 2003 XML spreadsheet"
    XML = "XML, and neither KML nor GPX"


MAP_FORMATS = {Format.GEOJSON, Format.GPX, Format.KML, Format.KMZ, Format.SHAPEFILE}
SIGNATURES = {
    (b"\xd0\xcf\x11\xe0",): Format.OLD_OFFICE,
    (b"%PDF-",): Format.PDF,
    (b"{\\rtf",): Format.RTF,
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*"): Format.PICTURE,
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"BZh9"): Format.COMPRESSED,
    (b"\0\0\x27\x0a",): Format.LONE_SHP,
    (b"SQLite format 3",): Format.SQLITE,
}
# A zip archive's format, by the ending of a part's name. The first match decides.
FORMATS_BY_PART = {
    "xl/workbook.bin": Format.XLSB,
    "word/document.xml": Format.WORD,
    "[content_types].xml": Format.XLSX,
    "meta-inf/manifest.xml": Format.OPEN_DOCUMENT,
    ".iwa": Format.NUMBERS,
    ".shp": Format.SHAPEFILE,
    ".kml": Format.KMZ,
    ".gdbtable": Format.GEODATABASE,
}
ROOTS = {
    "gpx": Format.GPX,
    **dict.fromkeys(["kml", "document", "folder", "placemark"], Format.KML),
    **dict.fromkeys(["html", "head", "body", "meta", "table", "div", "style"], Format.HTML),
    "workbook": Format.EXCEL_XML,
}


def part_names(archive: zipfile.ZipFile) -> list[str]:
    """Leaves out the shadow copies that macOS adds to an archive."""
    return [name for name in archive.namelist() if not PurePosixPath(name).name.startswith("._")]


def _zipped_format(content: bytes) -> Format:
    if content.count(b"PK\x01\x02") > MOST_PARTS:
        return Format.ZIP
    try:
        names = [name.lower() for name in part_names(zipfile.ZipFile(io.BytesIO(content)))]
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return Format.DAMAGED_ZIP
    found = (kind for ending, kind in FORMATS_BY_PART.items() if any(name.endswith(ending) for name in names))
    return next(found, Format.ZIP)


def format_of(content: bytes) -> Format:
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zipped_format(content)
    for signatures, kind in SIGNATURES.items():
        if content.startswith(signatures):
            return kind
    # Dropping all but ASCII reads the markup through any byte-order mark, UTF-16 or UTF-32.
    head = content[:HEAD_BYTES].replace(b"\0", b"").decode("ascii", "ignore").lstrip()
    if re.match(r'\{\s*["}]|\[\s*[\[\]{]', head):
        return Format.GEOJSON
    if head.startswith("<"):
        root = re.search(r"<(?:\w+:)?(\w+)[\s>/]", re.sub(r"(?s)<!--.*?-->", "", head))
        return ROOTS.get(root[1].lower() if root else "", Format.XML)
    return Format.TEXT
