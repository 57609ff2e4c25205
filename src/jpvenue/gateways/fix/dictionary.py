"""The published dictionaries, and the lenient one that the acceptor reads by."""

from pathlib import Path
from xml.etree import ElementTree

from jpvenue.resources import SPEC

PUBLISHED = {"odx": SPEC / "fix" / "odx.xml", "plain": SPEC / "fix" / "plain.xml"}


def write_lenient(path: Path) -> None:
    """QuickFIX should judge session messages only.

    In a request it would answer a missing tag or a wrong value with a bare 35=3, where the
    client is owed an execution report that says why. It has no data fields or groups: see
    `tidying`.
    """
    tree = ElementTree.parse(PUBLISHED["odx"])
    strict = {"header", "trailer", "messages/message[@msgcat='admin']"}
    kept = {field.get("name") for part in strict for field in tree.iterfind(f"{part}//field")}
    for message in tree.iterfind("messages/message"):
        message[:] = message.findall("field") if message.get("msgcat") == "admin" else []
    for field in tree.iterfind("fields/field"):
        field[:] = []
        if field.get("name") not in kept or field.get("type") in ("DATA", "LENGTH"):
            field.set("type", "STRING")
    tree.write(path)
