"""A comparison as text, as JSON, and as a page to hand round."""

import html
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from fishsheets.evaluator.diff.comparison import Sort
from fishsheets.file_format import VERSION
from fishsheets.results import Comparison

from ._diff_rows import Limits, change_rows, effect_tables
from .terminal import aligned, printable

_HEADINGS = {
    Sort.INPUT: "Inputs",
    Sort.SETTING: "Settings that were fixed when built",
    Sort.STRUCTURE: "Structure",
    Sort.FORMULA: "Formulas altered",
    Sort.OVERWRITTEN: "Formulas overwritten",
    Sort.MOVED: "Cells moved",
    Sort.STORED: "Stored values altered",
    Sort.NAME: "Defined names",
    Sort.HIDDEN: "Hidden",
    Sort.FORMAT: "Number formats",
    Sort.TEXT: "Labels and notes",
    Sort.LAYOUT: "Sheets, rows and columns",
}
_HARMLESS = (Sort.INPUT, Sort.LAYOUT)
_HOW_TO_READ_EFFECTS = (
    "Each numbered column is that change alone. That of a changed formula is measured with the returned inputs.\n"
    "Interaction is what the changes do together, beyond their sum."
)
_STYLE = """
body{font:15px/1.45 Calibri,Carlito,sans-serif;color:#1f2933;max-width:62em;margin:2em auto;padding:0 1em}
h1,h2,h3{color:#17365d}h3{margin:1.2em 0 .3em}h3.alarm,p.alarm{color:#c00000}table{border-collapse:collapse}
th{background:#17365d;color:#fff}th,td{padding:.2em .7em;border-bottom:1px solid #d5dce4;text-align:left}
.numbers :is(th,td)+*{text-align:right;white-space:nowrap}.changes{width:100%}.changes td{overflow-wrap:anywhere}
.changes td:first-child{width:2.5em}.changes td:last-child{color:#52606d;text-align:right;width:12em}
.scroll{overflow-x:auto}tr{break-inside:avoid}footer{margin-top:2em;color:#52606d}
"""


_TERMINAL = Limits(changes_in_a_table=8, results=12, causes=6)
_PAGE = Limits(changes_in_a_table=200, results=200, causes=12)


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    return {
        "sent": str(comparison.sent),
        "returned": str(comparison.returned),
        "kind": comparison.kind,
        "same": comparison.same,
        "notes": comparison.notes,
        "changes": list(map(asdict, comparison.changes)),
        "effects": list(map(asdict, comparison.effects)),
    }


def comparison_text(comparison: Comparison) -> str:
    outcome = "SAME" if comparison.same else "DIFFERENT"
    lines = [f"{outcome} {comparison.sent} and {comparison.returned} ({comparison.kind})."]
    lines += [_verdict(comparison), *comparison.notes]
    for sort, rows in change_rows(comparison, _TERMINAL):
        lines += ["", _HEADINGS[sort]]
        mark_width = max(len(row.mark) for row in rows)
        for row in rows:
            mark = f"{row.mark:{mark_width}} " if mark_width else ""
            cell = f"  ({row.cell})" if row.cell else ""
            lines.append(f"  {mark}{row.text}{cell}")
    for table in effect_tables(comparison, _TERMINAL):
        columns = [list(column) for column in zip(*table.rows, strict=True)]
        lines += ["", table.title, aligned(columns)]
    if comparison.changes:
        lines += ["", _note_on_effects(comparison)]
    return "\n".join(lines)


def comparison_html(comparison: Comparison) -> bytes:
    title = f"From {comparison.sent.name} to {comparison.returned.name}"
    goes_beyond_inputs = any(change.sort not in _HARMLESS for change in comparison.changes)
    parts = [
        '<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content="width=device-width">',
        _element("title", title),
        f"<style>{_STYLE}</style>",
        _element("h1", title),
        _element("p", _verdict(comparison), is_alarm=goes_beyond_inputs),
    ]
    parts += [_element("p", note) for note in comparison.notes]
    if comparison.changes:
        parts.append(_element("h2", "What changed"))
        for sort, rows in change_rows(comparison, _PAGE):
            parts.append(_element("h3", _HEADINGS[sort], is_alarm=sort not in _HARMLESS))
            parts.append(_html_table("changes", rows))
        parts.append(_element("h2", "What it did to the results"))
        parts.append(_element("p", _note_on_effects(comparison)))
        for table in effect_tables(comparison, _PAGE):
            parts.append(_element("h3", table.title))
            parts.append(_html_table("numbers", table.rows[1:], headings=table.rows[0]))
    footer = f"fishsheets {VERSION}. Charts, colours and conditional formats were not compared."
    parts.append(_element("footer", footer))
    return ("\n".join(parts) + "\n</html>\n").encode()


def _element(tag: str, text: str, *, is_alarm: bool = False) -> str:
    attributes = " class=alarm" if is_alarm else ""
    return f"<{tag}{attributes}>{html.escape(printable(text))}</{tag}>"


def _html_table(css_class: str, rows: Sequence[Sequence[str]], headings: Sequence[str] = ()) -> str:
    lines = [_html_row("th", headings)] if headings else []
    lines += [_html_row("td", row) for row in rows]
    body = "\n".join(lines)
    return f"<div class=scroll><table class={css_class}>\n{body}\n</table></div>"


def _html_row(tag: str, cells: Sequence[str]) -> str:
    return f"<tr>{''.join(_element(tag, cell) for cell in cells)}</tr>"


def _note_on_effects(comparison: Comparison) -> str:
    return _HOW_TO_READ_EFFECTS if comparison.effects else "No headline result moved."


def _verdict(comparison: Comparison) -> str:
    if comparison.same:
        return "No differences."
    count = len(comparison.changes)
    opening = "1 change" if count == 1 else f"{count:,} changes"
    beyond_inputs = sum(change.sort not in _HARMLESS for change in comparison.changes)
    if beyond_inputs:
        verb = "goes" if beyond_inputs == 1 else "go"
        return f"{opening}; {beyond_inputs:,} {verb} beyond the inputs."
    to_inputs = sum(change.sort == Sort.INPUT for change in comparison.changes)
    if to_inputs == count:
        return f"{opening}, to inputs only."
    if to_inputs:
        return f"{opening}, to inputs and layout only."
    return f"{opening}, to the layout only."
