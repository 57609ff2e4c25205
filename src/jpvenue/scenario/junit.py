"""Results as JUnit XML."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

from jpvenue.errors import UsageError
from jpvenue.inputs.nodes import safe
from jpvenue.scenario.runner import Result


def write_junit(path: Path, results: Sequence[Result]) -> None:
    failures = sum(bool(result.failure) for result in results)
    counts = {"tests": str(len(results)), "failures": str(failures), "errors": "0"}
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", counts, name="jpvenue")
    for result in results:
        about = {"classname": safe(result.path.stem), "name": safe(result.name)}
        case = ElementTree.SubElement(suite, "testcase", about, time=f"{result.seconds:.3f}")
        if lines := [safe(line) for line in result.failure]:
            ElementTree.SubElement(case, "failure", message=lines[0]).text = "\n".join(lines)
    ElementTree.indent(root)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        ElementTree.ElementTree(root).write(path, "utf-8", xml_declaration=True)
    except OSError as error:
        raise UsageError(f"{path} cannot be written: {error.strerror}") from None
