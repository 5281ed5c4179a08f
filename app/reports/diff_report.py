"""A comparison as text, as JSON, and as a page to hand round."""

import html
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from fishsheets.evaluator.diff.comparison import Change, Effect, Sort
from fishsheets.evaluator.findings import shown_label
from fishsheets.file_format import VERSION, Value
from fishsheets.results import Comparison
from fishsheets.templates import kind_named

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
_LEAST_SHOWN = 0.001
_HARMLESS = (Sort.INPUT, Sort.LAYOUT)
_HOW = (
    "Each numbered column is that change alone. An altered formula is taken on the returned inputs.\n"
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


@dataclass(frozen=True)
class _Room:
    """How much is shown before the rest is counted."""

    for_a_table: int
    results: int
    causes: int


_TERMINAL = _Room(8, 12, 6)
_PAGE = _Room(200, 200, 12)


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
    lines = [
        f"{'SAME' if comparison.same else 'DIFFERENT'} {comparison.sent} and {comparison.returned} ({comparison.kind})."
    ]
    lines += [_verdict(comparison), *comparison.notes]
    for sort, rows in _change_rows(comparison, _TERMINAL):
        width = max(len(row[0]) for row in rows)
        lines += ["", _HEADINGS[sort]]
        lines += [
            f"  {mark:{width}}{' ' * bool(width)}{text}" + f"  ({cell})" * bool(cell) for mark, text, cell in rows
        ]
    for title, rows in _effect_rows(comparison, _TERMINAL):
        lines += ["", title, aligned([list(column) for column in zip(*rows, strict=True)])]
    if comparison.changes:
        lines += ["", _HOW if comparison.effects else "No headline result moved."]
    return "\n".join(lines)


def comparison_html(comparison: Comparison) -> bytes:
    def tag(name: str, text: str, style: str = "") -> str:
        return f"<{name}{f' class={style}' * bool(style)}>{html.escape(printable(text))}</{name}>"

    def table(rows: Sequence[Sequence[str]], style: str) -> str:
        kinds = itertools.chain(["th"] * (style == "numbers"), itertools.repeat("td"))
        body = "\n".join(
            f"<tr>{''.join(tag(kind, cell) for cell in row)}</tr>" for kind, row in zip(kinds, rows, strict=False)
        )
        return f"<div class=scroll><table class={style}>\n{body}\n</table></div>"

    title = f"From {comparison.sent.name} to {comparison.returned.name}"
    alarm = "alarm" * any(change.sort not in _HARMLESS for change in comparison.changes)
    parts = ['<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content="width=device-width">']
    parts += [tag("title", title), f"<style>{_STYLE}</style>", tag("h1", title), tag("p", _verdict(comparison), alarm)]
    parts += [tag("p", note) for note in comparison.notes]
    if comparison.changes:
        parts.append(tag("h2", "What changed"))
        for sort, rows in _change_rows(comparison, _PAGE):
            parts += [tag("h3", _HEADINGS[sort], "alarm" * (sort not in _HARMLESS)), table(rows, "changes")]
        parts += [
            tag("h2", "What it did to the results"),
            tag("p", _HOW if comparison.effects else "No headline result moved."),
        ]
        for heading, rows in _effect_rows(comparison, _PAGE):
            parts += [tag("h3", heading), table(rows, "numbers")]
    parts.append(tag("footer", f"fishsheets {VERSION}. Charts, colours and conditional formats were not compared."))
    return ("\n".join(parts) + "\n</html>\n").encode()


def _verdict(comparison: Comparison) -> str:
    if comparison.same:
        return "No differences."
    count = len(comparison.changes)
    others = sum(change.sort not in _HARMLESS for change in comparison.changes)
    inputs = sum(change.sort == Sort.INPUT for change in comparison.changes)
    opening = f"{count:,} change{'s' * (count > 1)}"
    if others:
        return f"{opening}; {others:,} {'goes' if others == 1 else 'go'} beyond the inputs."
    return f"{opening}, to {'inputs' if inputs == count else 'inputs and layout' if inputs else 'the layout'} only."


def _change_rows(comparison: Comparison, room: _Room) -> Iterator[tuple[Sort, list[list[str]]]]:
    for sort, changes in itertools.groupby(comparison.changes, lambda change: Sort(change.sort)):
        by_table: dict[str, list[Change]] = {}
        for change in changes:
            by_table.setdefault(change.table or change.subject, []).append(change)
        rows = []
        for own in by_table.values():
            # A change with a number of its own is always shown, since the effects refer to it.
            is_one_cause = len({change.cause for change in own}) == 1
            listed = own[: room.for_a_table if is_one_cause else None]
            rows += [[_mark(change.cause), str(change), change.cell] for change in listed]
            if len(own) > len(listed):
                rows.append(
                    [_mark(own[-1].cause), f"and {len(own) - len(listed):,} more like it, which --json lists", ""]
                )
        yield sort, rows


def _mark(cause: int | None) -> str:
    return "" if cause is None else f"[{cause}]"


def _effect_rows(comparison: Comparison, room: _Room) -> Iterator[tuple[str, list[list[str]]]]:
    headlines = kind_named(comparison.kind).headlines
    for name, group in itertools.groupby(comparison.effects, lambda effect: effect.table):
        effects = list(group)
        spec = headlines[name].format
        sizes: dict[int, float] = {}
        for effect in effects:
            sizes |= {cause: sizes.get(cause, 0) + abs(part) for cause, part in effect.by_cause.items()}
        causes = sorted(sorted(sizes, key=lambda cause: -sizes[cause])[: room.causes])
        has_others = len(causes) < len(sizes)
        has_interaction = any(effect.interaction for effect in effects)
        largest = sorted(effects, key=lambda effect: -_size(effect))[: room.results]
        rows = [
            [
                "",
                "Sent",
                "Returned",
                "Change",
                *map(_mark, causes),
                *["Others"] * has_others,
                *["Interaction"] * has_interaction,
            ]
        ]
        for effect in (effect for effect in effects if effect in largest):
            parts = [effect.by_cause.get(cause, 0.0) for cause in causes]
            parts += [sum(effect.by_cause.values()) - sum(parts)] * has_others + [
                effect.interaction or 0.0
            ] * has_interaction
            moves = [_move(move, spec) for move in (sum(parts), *parts)]
            ends = [_value(value, spec) for value in (effect.before, effect.after)]
            rows.append(
                [
                    ", ".join(map(shown_label, effect.labels)),
                    *ends,
                    *(moves if effect.interaction is not None else [""] * len(moves)),
                ]
            )
        title = effects[0].title + " (changes in points)" * spec.endswith("%")
        yield title + f": the {len(largest)} largest of {len(effects):,} moves" * (len(largest) < len(effects)), rows


def _size(effect: Effect) -> float:
    return float("inf") if effect.interaction is None else abs(effect.interaction + sum(effect.by_cause.values()))


def _value(value: Value, spec: str) -> str:
    return format(value, spec) if isinstance(value, float) else "" if value is None else shown_label(value)


def _move(move: float, spec: str) -> str:
    if not move:
        return "0"
    text = format(move, f"+{spec}").removesuffix("%")
    # A move too small for the format must not read as none.
    size = move * (100 if spec.endswith("%") else 1)
    return text if text.strip("+-0.,") else f"{size:+.1g}" if abs(size) >= _LEAST_SHOWN else "~0"
