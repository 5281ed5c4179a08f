"""A zonal workbook, put together."""

from fishsheets.builder import Book

from .._pages import Pages
from . import words
from .hamre import add_hamre
from .settings import ZonalSettings
from .sharing import words as sharing_words
from .sharing.sheets import add_sharing
from .sharing.terms import Terms
from .stock import Stock

FORMAT_VERSION = 1
TITLE_ENDINGS = (": zonal attachment", ": sharing the stock")


def describe(settings: ZonalSettings, stock: Stock | None, terms: Terms | None) -> Book:
    title, about = settings.stock + TITLE_ENDINGS[terms is not None], words.about(settings.data_source)
    if stock is None:
        about = {"Data": about["Data"]}
    if terms is not None:
        opening = sharing_words.about(has_proposals=bool(terms.proposals))
        about = opening | about | opening
    book = Book(title, words.SUBTITLE if terms is None else sharing_words.SUBTITLE, "zonal", FORMAT_VERSION, about)
    pages = Pages(book)
    model = None if stock is None else add_hamre(pages, settings, stock)
    if terms is not None:
        add_sharing(pages, settings.stock, terms, model)
    return book
