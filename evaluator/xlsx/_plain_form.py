"""Any worksheet's XML, rewritten in the one plain form that the fast reader expects.

Excel, LibreOffice and openpyxl write that form already. Other writers add prefixes, indentation
or comments, order the attributes otherwise, or leave out addresses.
"""

from fishsheets.evaluator import limits
from fishsheets.file_format import LAST_COLUMN, column_letters

from ._cells import parse_corners
from ._xml import MalformedError, check_tag_count, escape, quote, stream

_TAGS_IN_A_CELL = 6
_HOLD_TEXT = ("f", "v", "t")


def in_plain_form(content: bytes) -> str:
    check_tag_count(content, limits.XML_TAGS + _TAGS_IN_A_CELL * limits.CELLS)
    writer = _Writer()
    stream(content, writer.start, writer.end, writer.text)
    return '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + "".join(writer.pieces)


class _Writer:
    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.open_tags: list[str] = []
        self.prefix = ""
        self.row = self.column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self.open_tags and ":" in tag:
            self.prefix = tag.partition(":")[0] + ":"
            attributes["xmlns"] = attributes.get("xmlns:" + self.prefix[:-1], "")
        tag = tag.removeprefix(self.prefix)
        if tag == "sheetData":
            attributes = {}
        elif tag == "row" and self.open_tags[1:] == ["sheetData"]:
            attributes = {"r": self._next_row(attributes.pop("r", ""))} | attributes
        elif tag == "c" and self.open_tags[1:] == ["sheetData", "row"]:
            address = self._next_cell(attributes.pop("r", ""))
            attributes = {"r": address} | {k: v for k, v in attributes.items() if not k.startswith("xmlns")}
        self.open_tags.append(tag)
        self.pieces.append(f"<{tag}{''.join(f' {name}={quote(value)}' for name, value in attributes.items())}>")

    def end(self, _: str) -> None:
        self.pieces.append(f"</{self.open_tags.pop()}>")

    def text(self, text: str) -> None:
        if self.open_tags[1:2] != ["sheetData"] or self.open_tags[-1] in _HOLD_TEXT:
            self.pieces.append(escape(text))

    def _next_row(self, number: str) -> str:
        self.row = int(number) if number else self.row + 1
        self.column = 0
        return str(self.row)

    def _next_cell(self, address: str) -> str:
        row = self.row
        column = self.column + 1
        if address:
            if (corners := parse_corners(address)) is None:
                raise MalformedError(f"a cell has the impossible address {address[:20]!r}")
            row, column = corners[:2]
        if column > LAST_COLUMN:
            raise MalformedError(f"row {row} has more than {LAST_COLUMN:,} cells")
        self.column = column
        return f"{column_letters(column)}{row}"
