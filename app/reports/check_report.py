"""Reports and results as text, JSON and JUnit XML."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from fishsheets.evaluator.findings import Finding, Proof, shown_label
from fishsheets.results import Report, Results
from fishsheets.templates import kind_named

from .terminal import aligned, printable

if TYPE_CHECKING:
    from fishsheets.evaluator.named import Label, NamedTable
    from fishsheets.templates.framework import Headline

_PROOF_TITLES = {
    Proof.REBUILD: "Comparison with a rebuild from its inputs",
    Proof.FORMULAS: "Formulas and the sheet's own checks",
    Proof.REFERENCE: "Comparison with the reference",
    Proof.STORED: "Stored values",
    Proof.ALIVE: "Comparison with the reference on other inputs",
}
_MOST_FINDINGS_SHOWN = 12


@dataclass(frozen=True)
class Refused:
    """A file that could not be checked at all."""

    path: Path
    error: str


def report_text(report: Report) -> str:
    engines = engines_text(report.engines, report.engines_not_installed)
    if report.passed:
        agreement = f"{report.values_compared:,} values agree with the reference"
        if Proof.REFERENCE in report.proofs_not_run:
            agreement = "its kind has no reference to compare them with"
        counts = f"{report.formulas:,} formulas; {agreement}"
        return f"PASSED {report.path} ({report.kind}): {counts}. {engines}\n\n{_headlines(report)}\n"
    lines = [f"FAILED {report.path} ({report.kind or 'kind unknown'}). {engines}"]
    for proof, title in _PROOF_TITLES.items():
        engines_by_finding: dict[str, list[str]] = {}
        for finding in report.findings:
            if finding.proof == proof:
                engines_by_finding.setdefault(str(finding), []).append(finding.engine)
        if engines_by_finding:
            lines.append(f"  {title}:")
        elif proof in report.proofs_not_run:
            lines.append(f"  {title}: not run")
        for text, found_by in list(engines_by_finding.items())[:_MOST_FINDINGS_SHOWN]:
            only = "" if len(found_by) >= len(report.engines) else f" (in {', '.join(found_by)})"
            lines.append(f"    {text}{only}")
        if len(engines_by_finding) > _MOST_FINDINGS_SHOWN:
            lines.append(f"    and {len(engines_by_finding) - _MOST_FINDINGS_SHOWN} more, which --json lists")
    return "\n".join(lines) + "\n"


def engines_text(engines: Sequence[str], absent: Sequence[str]) -> str:
    return f"Computed by {', '.join(engines)}" + (f"; not installed: {', '.join(absent)}." if absent else ".")


def _headlines(report: Report) -> str:
    """Results that share their labels stand side by side."""
    headlines = kind_named(report.kind).headlines
    groups: dict[Any, list[NamedTable]] = {}
    for table in report.results._tables.values():
        groups.setdefault(table.axes, []).append(table)
    texts = []
    for axes, tables in groups.items():
        if len(axes) == 2:
            texts += [_two_way(table, headlines[table.name]) for table in tables]
            continue
        titles = [headlines[table.name].title for table in tables]
        columns = [[_formatted(v, headlines[table.name].format) for v in table.values.flat] for table in tables]
        if axes:
            depth = max(title.count("\n") for title in titles) + 1
            columns = [[*([""] * depth + t.split("\n"))[-depth:], *c] for t, c in zip(titles, columns, strict=True)]
            texts.append(aligned([[""] * depth + list(map(_label, axes[0])), *columns]))
        else:
            texts.append(aligned([titles, [column[0] for column in columns]]))
    return "\n\n".join(texts)


def _two_way(table: NamedTable, headline: Headline) -> str:
    (rows, headings) = table.axes
    spec = headline.format
    columns = zip(headings, table.values.T, strict=True)
    return aligned(
        [[headline.title, *map(_label, rows)], *([_label(h), *(_formatted(v, spec) for v in c)] for h, c in columns)]
    )


def _formatted(value: Any, spec: str) -> str:
    return format(value, spec) if isinstance(value, float) else "" if value is None else shown_label(value)


def _label(label: Label) -> str:
    return ", ".join(_formatted(part, ".15g") for part in (label if isinstance(label, tuple) else (label,)))


def results_text(results: Results) -> str:
    texts = []
    for name, table in results._tables.items():
        columns = [[_formatted(value, ".15g") for value in column] for column in table.values.T]
        if table.dimensions == 0:
            texts.append(f"{name} = {columns[0][0]}")
            continue
        labels = list(map(_label, table.row_labels)) if table.row_labels else [""] * len(table.rows)
        if table.column_labels:
            labels.insert(0, "")
            columns = [[_label(label), *column] for label, column in zip(table.column_labels, columns, strict=True)]
        texts.append(f"{name}\n{aligned([labels, *columns])}")
    return "\n".join(texts)


def results_data(results: Results) -> dict[str, Any]:
    tables = results._tables
    return {
        "values": {
            name: (table.values.item, table.values.ravel().tolist, table.values.tolist)[table.dimensions]()
            for name, table in tables.items()
        },
        "labels": {name: table.axes for name, table in tables.items() if table.axes},
    }


def to_json(data: Mapping[str, Any]) -> str:
    return json.dumps(data, indent=2, allow_nan=False)


def findings_data(findings: Sequence[Finding]) -> list[dict[str, Any]]:
    return [asdict(finding) for finding in findings]


def reports_json(outcomes: Sequence[Report | Refused]) -> str:
    files = [
        {"file": str(outcome.path), "passed": False, "error": outcome.error}
        if isinstance(outcome, Refused)
        else {
            "file": str(outcome.path),
            "passed": outcome.passed,
            "error": None,
            "kind": outcome.kind,
            "format_version": outcome.format_version,
            "engines": outcome.engines,
            "engines_not_installed": outcome.engines_not_installed,
            "formulas": outcome.formulas,
            "values_compared": outcome.values_compared,
            "findings": findings_data(outcome.findings),
            "proofs_not_run": outcome.proofs_not_run,
            "warnings": outcome.warnings,
            **results_data(outcome.results),
        }
        for outcome in outcomes
    ]
    return to_json({"passed": all(file["passed"] for file in files), "files": files})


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
        for count, tag in {
            "tests": "testcase",
            "failures": "failure",
            "errors": "error",
            "skipped": "skipped",
        }.items():
            element.set(count, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    content: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return content


def _mark_case(case: ElementTree.Element, report: Report, engine: str, proof: Proof) -> None:
    found = [printable(str(one)) for one in report.findings if (one.engine, one.proof) == (engine, proof)]
    if found:
        ElementTree.SubElement(case, "failure", message=found[0]).text = "\n".join(found)
    elif engine in report.engines_not_installed:
        ElementTree.SubElement(case, "skipped", message=f"{engine} is not installed")
    elif proof in report.proofs_not_run:
        ElementTree.SubElement(case, "skipped", message="not run, because of another failure")
