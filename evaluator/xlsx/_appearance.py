"""What a reader is shown of a workbook's values: number formats, hidden lines and merged cells."""

import re
from functools import cache
from xml.etree.ElementTree import Element

from fishsheets.file_format import LAST_COLUMN

from ._cells import Area, Integers, parse_corners
from ._sheet import Sheet, attributes_of
from ._workbook import Workbook
from ._xml import parse

_TRUE = ("1", "true")
# Below these nothing can be read.
_LEAST_HEIGHT = 3.0  # points
_LEAST_WIDTH = 0.7  # digits
_ROW = re.compile(r"<row ([^<>]*)>")
_FORMAT_PIECE = re.compile(r'"([^"]*)"|\\(.)|(.)', re.DOTALL)
# The mark of a locale, and the space that German and others put before a percent sign.
_OF_A_LANGUAGE = re.compile(r"\[\$-[0-9A-Fa-f]+\]|\\?[ \u00a0\u202f](?=%)")
_ALWAYS_LITERAL = " $-+/():!^&'~{}<>="
# ECMA-376 leaves these out of the file. Others of its numbers are dates and currencies, which vary by country.
_BUILT_IN = {0: "General", 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 49: "@"}


class Appearance:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        styles = Element("styles") if workbook.styles_part is None else workbook.package.tree(workbook.styles_part)
        codes = {str(number): code for number, code in _BUILT_IN.items()}
        codes |= {item.get("numFmtId", ""): item.get("formatCode", "") for item in styles.iterfind("numFmts/numFmt")}
        numbers = [style.get("numFmtId", "0") for style in styles.iterfind("cellXfs/xf")]
        self._formats = {str(n): codes.get(number, f"built-in format {number}") for n, number in enumerate(numbers)}

    def number_formats(self, sheet: int, rows: Integers, columns: Integers) -> list[str]:
        own = self._workbook.sheets[sheet]
        attributes = ["" if index < 0 else own.attributes[index] for index in own.find(rows, columns).tolist()]
        formats = {given: self._formats.get(attributes_of(given).get("s", "0"), "General") for given in set(attributes)}
        return [formats[given] for given in attributes]


@cache
def meaning_of(code: str) -> tuple[str, ...]:
    """A number format, however its literal text is quoted, and in whatever language it was saved."""
    pieces: list[str] = []
    for quoted, escaped, bare in _FORMAT_PIECE.findall(_OF_A_LANGUAGE.sub("", code)):
        if bare and bare not in _ALWAYS_LITERAL:
            pieces.append(bare.upper())
        else:
            pieces += [f"\\{letter}" for letter in quoted + escaped + bare]
    return tuple(pieces)


def hidden_rows(sheet: Sheet) -> set[int]:
    rows = (attributes_of(" " + found) for found in _ROW.findall("".join(sheet.gaps)) if " h" in found)
    return {int(row["r"]) for row in rows if row.get("hidden") in _TRUE or _below(row.get("ht"), _LEAST_HEIGHT)}


def hidden_columns(sheet: Sheet) -> set[int]:
    hidden: set[int] = set()
    for run in parse((sheet.head + sheet.tail).encode()).iterfind("cols/col"):
        first = run.get("min", "")
        last = run.get("max", "")
        is_hidden = run.get("hidden") in _TRUE or _below(run.get("width"), _LEAST_WIDTH)
        if is_hidden and re.fullmatch("[0-9]{1,5}:[0-9]{1,5}", f"{first}:{last}"):
            hidden.update(range(max(1, int(first)), min(int(last), LAST_COLUMN) + 1))
    return hidden


def merged_areas(workbook: Workbook, number: int) -> list[Area]:
    sheet = workbook.sheets[number]
    merges = parse((sheet.head + sheet.tail).encode()).iterfind("mergeCells/mergeCell")
    return [Area(number, *corners) for merge in merges if (corners := parse_corners(merge.get("ref", "")))]


def _below(size: str | None, least: float) -> bool:
    try:
        return size is not None and float(size) < least
    except ValueError:
        return False
