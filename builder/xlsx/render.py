"""A table's rules as runs of formulas, and those as text once the tables have their places."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fishsheets.blueprint import Offsets
from fishsheets.builder.model.axis import Axis
from fishsheets.builder.model.expression import Call, Constant, Expression, Operation, Range, Reference, Window
from fishsheets.builder.model.limits import DEEPEST_NESTING, LONGEST_FORMULA, BuildError
from fishsheets.builder.model.table import Positions, Table
from fishsheets.file_format import column_letters, sheet_prefix

from ._spelling import spelt
from .addresses import Address, Corner, shapes_in

_COMPARISON, _JOIN, _SUM, _PRODUCT, _POWER, _NEGATION, _ATOM = range(7)
_PRECEDENCE = {"&": _JOIN, "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}


@dataclass(frozen=True)
class Run:
    """The cells of a table that one rule fills, counted from its first."""

    rows: Offsets
    columns: Offsets
    pieces: list[str | Corner]
    is_exception: bool  # it follows another rule than most of its table


def runs_of(table: Table, version: int) -> list[Run]:
    """A computed table's formulas, as a format version spells them."""
    try:
        return list(_runs(table, version))
    except BuildError as error:
        raise BuildError(f"table {table.name!r}: {error}") from None


def formulas_of(run: Run, home: Table) -> list[str]:
    """The text of each, without its "="."""
    layout = "".join(piece.replace("%", "%%") if isinstance(piece, str) else "%s" for piece in run.pieces)
    addresses = [_written(piece, home.placed.sheet) for piece in run.pieces if isinstance(piece, Corner)]
    texts = [layout % each for each in zip(*addresses, strict=True)] if addresses else [layout % ()] * len(run.rows)
    if (length := 1 + max(map(len, texts))) > LONGEST_FORMULA:
        raise BuildError(f"table {home.name!r}: a formula has {length} characters; Excel allows {LONGEST_FORMULA}")
    return texts


def address(table: Table) -> str:
    """The whole table as an absolute address without its sheet."""
    place = table.placed
    first = f"${column_letters(place.left)}${place.top}"
    last = f"${column_letters(place.left + table.width - 1)}${place.top + table.height - 1}"
    return first if first == last else f"{first}:{last}"


def _written(corner: Corner, home_sheet: str) -> list[str]:
    place = corner.table.placed
    start = "" if corner.ends_range or place.sheet == home_sheet else sheet_prefix(place.sheet)
    start += "$" if corner.column_is_fixed else ""
    middle = "$" if corner.row_is_fixed else ""
    letters = map(column_letters, (corner.columns + place.left).tolist())
    rows = (corner.rows + place.top).tolist()
    return [f"{start}{column}{middle}{row}" for column, row in zip(letters, rows, strict=True)]


def _runs(table: Table, version: int) -> Iterator[Run]:
    filled = [table.cells(rule) for rule in table.rules]
    rule_of = np.full((table.height, table.width), -1)
    for number, (rows, columns, _) in enumerate(filled):
        rule_of[rows, columns] = number
    empty, *counts = np.bincount(rule_of.ravel() + 1, minlength=len(filled) + 1).tolist()
    if empty and not table.has_gaps:
        raise BuildError(f"{empty} of its cells have no formula")
    has_main_rule = 2 * max(counts, default=0) > sum(counts)
    for number, (rule, (rows, columns, positions)) in enumerate(zip(table.rules, filled, strict=True)):
        if not counts[number]:
            continue
        kept = rule_of[rows, columns] == number
        kept_positions = {axis: np.asarray(each)[kept] for axis, each in positions.items()}
        parts = _pieces(spelt(rule.formula, version), (), 0)
        pieces = list(_resolved(parts, table, kept_positions, counts[number], version))
        yield Run(rows[kept], columns[kept], pieces, has_main_rule and counts[number] < max(counts))


def _resolved(
    parts: Iterator[str | Address], home: Table, positions: Positions, count: int, version: int
) -> Iterator[str | Corner]:
    for part in parts:
        if isinstance(part, str):
            yield part
        elif version > 1 and part.table.is_called_by_name:
            yield part.table.name
        else:
            for corner in part.corners(home, positions, count):
                if corner.ends_range:
                    yield ":"
                yield corner


def _pieces(term: Expression, spans: tuple[Axis, ...], depth: int) -> Iterator[str | Address]:
    match term:
        case Constant(str(text)):
            yield '"' + text.replace('"', '""') + '"'
        case Constant(number):
            yield f"{number:.15G}"  # Excel keeps no more digits
        case Reference():
            yield Address(term, spans)
        case Window(reference):
            yield Address(reference, (), term)
        case Range(inner, axes):
            yield from _pieces(inner, axes, depth)
        case Call():
            yield from _call(term, depth + 1)
        case Operation(symbol, terms):
            for number, operand in enumerate(terms):
                is_last = number == len(terms) - 1
                bracketed = _needs_brackets(operand, term, is_last)
                yield (symbol if is_last else "") + ("(" if bracketed else "")
                yield from _pieces(operand, spans, depth)
                yield ")" if bracketed else ""


def _call(term: Call, depth: int) -> Iterator[str | Address]:
    if depth > DEEPEST_NESTING:
        raise BuildError(f"functions are nested more than {DEEPEST_NESTING} deep")
    if term.function == "SUMPRODUCT" and len(shapes_in(term.arguments) - {(1, 1)}) > 1:
        raise BuildError("the tables in a sum must run the same way, all down or all across")
    yield term.function + "("
    for number, argument in enumerate(term.arguments):
        yield "," if number else ""
        yield from _pieces(argument, (), depth)
    yield ")"


def _needs_brackets(operand: Expression, parent: Operation, is_last: bool) -> bool:
    inner = _precedence(operand)
    outer = _precedence(parent)
    if inner == _NEGATION:
        # Excel reads -2^2 as 4, and most readers do not.
        return is_last or outer == _POWER
    if inner == outer:
        # Excel works from the left, powers included; brackets on the right also keep the rounding as written.
        return is_last or outer in (_POWER, _COMPARISON)
    return inner < outer


def _precedence(term: Expression) -> int:
    if isinstance(term, Range):
        return _precedence(term.term)
    if isinstance(term, Operation):
        return _NEGATION if len(term.terms) == 1 else _PRECEDENCE.get(term.symbol, _COMPARISON)
    if isinstance(term, Constant) and repr(term.value).startswith("-"):
        return _NEGATION
    return _ATOM
