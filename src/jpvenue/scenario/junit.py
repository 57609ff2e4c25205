"""Results as JUnit XML."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from jpvenue.inputs.files import write_file
from jpvenue.inputs.nodes import safe


class Case(NamedTuple):
    group: str
    name: str
    seconds: float
    failure: list[str]  # lines; none if it passed
    skipped: str | None = None  # why


def write_junit(path: Path, cases: Sequence[Case]) -> None:
    counts = {
        "tests": len(cases),
        "failures": sum(bool(case.failure) for case in cases),
        "errors": 0,
        "skipped": sum(case.skipped is not None for case in cases),
    }
    root = ElementTree.Element("testsuites")
    totals = {name: str(count) for name, count in counts.items()}
    suite = ElementTree.SubElement(root, "testsuite", totals, name="jpvenue")
    for case in cases:
        about = {"classname": safe(case.group), "name": safe(case.name)}
        element = ElementTree.SubElement(suite, "testcase", about, time=f"{case.seconds:.3f}")
        if lines := [safe(line) for line in case.failure]:
            ElementTree.SubElement(element, "failure", message=lines[0]).text = "\n".join(lines)
        elif case.skipped is not None:
            ElementTree.SubElement(element, "skipped", message=safe(case.skipped))
    ElementTree.indent(root)
    write_file(path, ElementTree.tostring(root, "utf-8", xml_declaration=True))
