"""The default engine: `formulas` parses each shape once, and whole blocks of cells are computed at a time."""

from ._blocks import Binder
from ._engine import FormulasEngine
from ._formulas import Formulas, is_format_1
from ._respelling import as_gnumeric_reads_it, without_at_signs
from ._shapes import Group, group_formulas

__all__ = [
    "Binder",
    "Formulas",
    "FormulasEngine",
    "Group",
    "as_gnumeric_reads_it",
    "group_formulas",
    "is_format_1",
    "without_at_signs",
]
