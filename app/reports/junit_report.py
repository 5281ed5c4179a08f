"""What `check` found, as JUnit XML for a CI server."""

from collections.abc import Sequence
from xml.etree import ElementTree

from fishsheets.evaluator.findings import Proof
from fishsheets.results import Report

from .check_report import Refused
from .terminal import printable

_COUNTED_TAGS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def reports_junit(outcomes: Sequence[Report | Refused]) -> bytes:
    """A suite for each file, and a case for each proof in each engine."""
    root = ElementTree.Element("testsuites", name="fishsheets check")
    for outcome in outcomes:
        file = printable(str(outcome.path))
        suite = ElementTree.SubElement(root, "testsuite", name=file)
        if isinstance(outcome, Refused):
            case = ElementTree.SubElement(suite, "testcase", classname=file, name="open")
            ElementTree.SubElement(case, "error", message=printable(outcome.error))
        else:
            for engine in (*outcome.engines, *outcome.engines_not_installed):
                for proof in Proof:
                    case = ElementTree.SubElement(suite, "testcase", classname=file, name=f"{proof} [{engine}]")
                    _mark_case(case, outcome, engine, proof)
    for element in (root, *root):
        for attribute, tag in _COUNTED_TAGS.items():
            element.set(attribute, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    content: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return content


def _mark_case(case: ElementTree.Element, report: Report, engine: str, proof: Proof) -> None:
    findings = [finding for finding in report.findings if finding.engine == engine and finding.proof == proof]
    messages = [printable(str(finding)) for finding in findings]
    if messages:
        ElementTree.SubElement(case, "failure", message=messages[0]).text = "\n".join(messages)
    elif engine in report.engines_not_installed:
        ElementTree.SubElement(case, "skipped", message=f"{engine} is not installed")
    elif proof in report.proofs_not_run:
        ElementTree.SubElement(case, "skipped", message="not run, because of another failure")
