"""An hcl workbook, for the report's stocks or for one's own."""

from fishsheets.builder import Book

from . import words
from .own import sheets as own_sheets
from .own.stock import OwnStock
from .report import sheets as report_sheets
from .report.choices import Choices
from .settings import HclSettings

FORMAT_VERSION = 1
TITLE_ENDING = ": harvest control laws"


def describe(settings: HclSettings, given: Choices | OwnStock) -> Book:
    if isinstance(given, Choices):
        book = _book(settings, "Harvest control laws", words.about(words.REPORT_START, words.REPORT_DATA))
        report_sheets.describe(book, settings, given)
    else:
        book = _book(settings, settings.stock + TITLE_ENDING, words.about(words.OWN_START, settings.data_source))
        own_sheets.describe(book, settings, given)
    return book


def _book(settings: HclSettings, title: str, about: dict[str, str]) -> Book:
    book = Book(title, words.SUBTITLE, "hcl", FORMAT_VERSION, about)
    book.setting("seed", "Seed of the draws", str(settings.seed))
    return book
