"""What a kind of workbook is: inputs that are declared once, a model, a layout and a cross-check.

Public: the names in `__all__`, used as docs/own-kind.md describes. The others are for the project's own kinds.
"""

from fishsheets.evaluator.crosscheck import Expected

from . import forms as forms
from .at_age import Numbers as Numbers
from .by_name import (
    NamedNumbers as NamedNumbers,
    NumbersByName as NumbersByName,
    OptionalNumbersByName as OptionalNumbersByName,
    names_on as names_on,
)
from .calculation import ITS_SHEET as ITS_SHEET, Calculation
from .cell_fields import (
    ANY_NUMBER as ANY_NUMBER,
    NOT_NEGATIVE,
    POSITIVE,
    PROPORTION,
    SWITCH as SWITCH,
    CellField as CellField,
    Choice,
    Number,
    Switch,
    or_empty,
)
from .extraction import ExtractedInput as ExtractedInput, Rows as Rows
from .field import (
    REQUIRED as REQUIRED,
    AlreadyReportedError as AlreadyReportedError,
    Field as Field,
    KeyHelp as KeyHelp,
    key_help as key_help,
    read_key as read_key,
)
from .file_fields import (
    Column,
    ColumnWithoutCells as ColumnWithoutCells,
    FileRows as FileRows,
    KeyedFile as KeyedFile,
    OptionalColumn as OptionalColumn,
    TableFile,
)
from .gathering import read_both as read_both, read_each as read_each
from .grid_fields import GridFile as GridFile, NumberGrid as NumberGrid
from .inputs import Inputs as Inputs
from .key_fields import Derived as Derived, Given as Given, Key as Key, Setting as Setting, with_given as with_given
from .key_groups import KeyGroup as KeyGroup
from .kind import (
    MOST_FORMULAS as MOST_FORMULAS,
    Description as Description,
    Headline,
    Kind,
    Request as Request,
    Simulated as Simulated,
)
from .list_fields import Ends as Ends, ListOfAnyLength as ListOfAnyLength, NumberList as NumberList, Span as Span
from .nudge import Nudge as Nudge
from .pages import Page as Page, Pages, Part
from .rules import computed as computed, holds_for as holds_for, on_reading as on_reading, rule
from .sections import OptionalSection as OptionalSection, Section as Section, Sections as Sections
from .source import InputTable as InputTable, Source as Source
from .stock_inputs import (
    FileInputs as FileInputs,
    StockInputs,
    Unit as Unit,
    WithUnits as WithUnits,
    unit_of_biomass as unit_of_biomass,
    unit_of_numbers as unit_of_numbers,
    unit_of_weight as unit_of_weight,
)
from .workbook_reader import WorkbookReader

__all__ = [
    "NOT_NEGATIVE",
    "POSITIVE",
    "PROPORTION",
    "Calculation",
    "Choice",
    "Column",
    "Expected",
    "Headline",
    "Kind",
    "Number",
    "Pages",
    "Part",
    "StockInputs",
    "Switch",
    "TableFile",
    "WorkbookReader",
    "or_empty",
    "rule",
]
