"""Labelled tables and expressions to a styled .xlsx. It knows no fish.

Internal: the templates' interface, not covered by the compatibility promise. See docs/architecture.md.
"""

from ._acceleration import accelerate
from ._axis import Axis, Index
from ._blocks import Cells, Chart, Grid, Plot, Trace
from ._book import Book, Sheet
from ._expression import Expression, Operand
from ._formats import GENERAL, PERCENT, Format, decimals, sized_for
from ._functions import (
    count_above,
    dot,
    exp,
    if_error,
    is_number,
    item,
    join,
    ln,
    maximum,
    minimum,
    percentile,
    pick,
    position,
    rounded,
    sqrt,
    trailing,
    where,
    whole_part,
)
from ._limits import BuildError
from ._solvers import find_root, fixed_point, halve, solve_linear
from ._table import Allowed, Table
from ._write import to_xlsx

__all__ = [
    "GENERAL",
    "PERCENT",
    "Allowed",
    "Axis",
    "Book",
    "BuildError",
    "Cells",
    "Chart",
    "Expression",
    "Format",
    "Grid",
    "Index",
    "Operand",
    "Plot",
    "Sheet",
    "Table",
    "Trace",
    "accelerate",
    "count_above",
    "decimals",
    "dot",
    "exp",
    "find_root",
    "fixed_point",
    "halve",
    "if_error",
    "is_number",
    "item",
    "join",
    "ln",
    "maximum",
    "minimum",
    "percentile",
    "pick",
    "position",
    "rounded",
    "sized_for",
    "solve_linear",
    "sqrt",
    "to_xlsx",
    "trailing",
    "where",
    "whole_part",
]
