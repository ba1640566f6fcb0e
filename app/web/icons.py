"""One SVG sprite of the Lucide icons that the pages use, read from the installed package."""

from functools import cache
from importlib.resources import files
from xml.etree import ElementTree
from zipfile import ZipFile

SVG = "http://www.w3.org/2000/svg"
NAMES = (
    "accessibility", "arrow-down-up", "arrow-left", "arrow-right", "bus", "calendar-clock",
    "chart-column", "check", "circle-check", "clock", "coffee", "coins", "copy", "database",
    "download", "footprints", "inbox", "info", "key-round", "log-in", "log-out", "mail", "map",
    "minus", "navigation", "phone", "plus", "repeat", "route", "search", "ticket", "train-front",
    "triangle-alert", "upload", "users", "wrench", "x",
)  # fmt: skip


@cache
def sprite() -> bytes:
    sheet = ElementTree.Element("svg", xmlns=SVG)
    with (files("lucide") / "lucide.zip").open("rb") as packed, ZipFile(packed) as archive:
        for name in NAMES:
            symbol = ElementTree.SubElement(sheet, "symbol", id=name, viewBox="0 0 24 24")
            for shape in ElementTree.fromstring(archive.read(f"{name}.svg")):
                ElementTree.SubElement(symbol, shape.tag.rpartition("}")[2], shape.attrib)
    document: bytes = ElementTree.tostring(sheet)
    return document
