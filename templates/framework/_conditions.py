"""A check counts its breaches, and to a spreadsheet FALSE is not 0."""

from fishsheets.builder import Expression
from fishsheets.builder.model.expression import Call, Operation, Reference

_COMPARISONS = ("<", "<=", ">", ">=", "=", "<>")
_LOGICAL_FUNCTIONS = ("AND", "OR", "ISNUMBER")


def as_count(faults: Expression) -> Expression:
    """A condition counts as 1 or 0. Any other formula stays as it is."""
    return faults * 1 if _may_be_true_or_false(faults, set()) else faults


def _may_be_true_or_false(formula: Expression, tables_seen: set[str]) -> bool:
    term = formula.as_term()
    if isinstance(term, Operation):
        return term.symbol in _COMPARISONS
    if isinstance(term, Call) and term.function == "IF":
        return any(_may_be_true_or_false(branch, tables_seen) for branch in term.arguments[1:])
    if isinstance(term, Call):
        return term.function in _LOGICAL_FUNCTIONS
    if isinstance(term, Reference) and term.table.name not in tables_seen:
        tables_seen.add(term.table.name)  # a table may read its own earlier cells
        return any(_may_be_true_or_false(rule.formula, tables_seen) for rule in term.table.rules)
    return False
