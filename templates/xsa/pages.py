"""The order of the sheets, which is not the order in which they are filled."""

from enum import IntEnum

from fishsheets.builder import Book, Sheet


class Part(IntEnum):
    SUMMARY = 0
    RESULTS = 1
    DIAGNOSTICS = 2
    INPUTS = 3
    WORKINGS = 4
    ROUNDS = 5


class Pages:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._parts: dict[Sheet, Part] = {}

    def add(self, part: Part, name: str, title: str, purpose: str) -> Sheet:
        sheet = self.book.sheet(name, title, purpose)
        self._parts[sheet] = part
        self.book.sheets.sort(key=self._parts.__getitem__)
        return sheet
