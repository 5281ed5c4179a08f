"""Calls written another way, in the text of a formula or in its shape. The addresses keep their order."""

import re
from collections.abc import Callable

from fishsheets.file_format import HOLE

_TOKEN = re.compile(r""""(?:[^"]|"")*+"|'(?:[^']|'')*+'|[\w.]*+[({]|[,)}]|[\w.]++|.""", re.DOTALL)
_SHEET = r"(?:(?:'(?:[^']|'')++'|[\w.]++)!)?"
_CELL = rf"(?:{HOLE}|\$?[A-Z]{{1,3}}\$?[0-9]+)"
_ONE_CELL = re.compile(rf"\s*{_SHEET}{_CELL}\s*")
_ONE_ROW = re.compile(rf"\s*{_SHEET}\$?[A-Z]{{1,3}}(\$?[0-9]+):\$?[A-Z]{{1,3}}\1\s*")
_ONE_TERM = re.compile(rf"\s*(?:{_SHEET}{_CELL}|[\w.]+(?:\(\))?)\s*")


def without_at_signs(formula: str) -> str:
    """Excel saves @x as _xlfn.SINGLE(x). It may put one before INDEX or a name, where it changes nothing."""
    return _respelt(formula, "_XLFN.SINGLE", lambda arguments: _unwrapped(arguments, formula))


def _unwrapped(arguments: list[str], formula: str) -> str | None:
    inner = ",".join(arguments)
    if formula.upper() == f"_xlfn.SINGLE({inner})".upper():
        return inner
    # A range, or arithmetic that may hold one, is really cut to one cell.
    return inner if len(arguments) == 1 and _ONE_TERM.fullmatch(_outside_brackets(inner)) else None


def _outside_brackets(formula: str) -> str:
    kept = ""
    depth = 0
    for token in _TOKEN.findall(formula):
        if token in ")}":
            depth -= 1
        if depth == 0:
            kept += token
        if token[-1] in "({":
            depth += 1
    return kept


def with_empty_cells_as_zero(formula: str) -> str:
    """SUMPRODUCT(A1,B1) as format 1 meant it. Excel gives #VALUE! if either cell is empty."""

    def product(arguments: list[str]) -> str | None:
        if not all(map(_ONE_CELL.fullmatch, arguments)):
            return None
        return "(" + "*".join(f"SUM({cell})" for cell in arguments) + ")"

    return _respelt(formula, "SUMPRODUCT", product)


def as_gnumeric_reads_it(formula: str) -> str:
    """Gnumeric takes INDEX's lone position for a row's number, and a lone cell for no range.

    In a sheet's name it wants a backslash before an apostrophe, where Excel doubles it.
    """

    def index(arguments: list[str]) -> str | None:
        if len(arguments) != 2:
            return None
        cells, place = arguments
        if _ONE_CELL.fullmatch(cells):
            return f"CHOOSE(MAX(1,{place}),{cells})"
        return f"INDEX({cells},1,{place})" if _ONE_ROW.fullmatch(cells) else None

    formula = _respelt(formula, "INDEX", index)
    if "''" not in formula:
        return formula
    return "".join(map(_with_backslashes, _TOKEN.findall(formula)))


def _with_backslashes(token: str) -> str:
    if not token.startswith("'"):
        return token
    name = token[1:-1].replace("''", "\\'")
    return f"'{name}'"


def _respelt(formula: str, function: str, spell: Callable[[list[str]], str | None]) -> str:
    """`spell` is given the arguments of each call of a function, innermost first. None leaves the call as it is."""
    if function + "(" not in formula.upper():
        return formula
    openings = [""]
    arguments = [[""]]
    for token in _TOKEN.findall(formula):
        if token[-1] in "({":
            openings.append(token)
            arguments.append([""])
        elif token in ")}" and len(openings) > 1:
            opening = openings.pop()
            given = arguments.pop()
            other = spell(given) if opening.upper() == function + "(" else None
            arguments[-1][-1] += other or opening + ",".join(given) + token
        elif token == "," and len(openings) > 1:
            arguments[-1].append("")
        else:
            arguments[-1][-1] += token
    return arguments[0][0] if len(openings) == 1 else formula
