"""Arithmetic on tables, kept as a tree. It knows nothing of where the tables are placed."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NoReturn, TypeAlias

from .axis import Axis, Index
from .limits import LONGEST_TEXT_IN_FORMULA, MOST_ARGUMENTS, BuildError, check_text

if TYPE_CHECKING:
    from .table import Table

Operand: TypeAlias = "Expression | float | str"


class Expression:
    """A formula for every cell of a block. Tables in it line up by axis, however they are laid out."""

    # Makes `numpy_number * table` call __rmul__ instead of building an array.
    __array_ufunc__ = None

    @property
    def operands(self) -> tuple[Expression, ...]:
        return ()

    def free_axes(self) -> list[Axis]:
        """The axes along which the value varies."""
        axes: dict[Axis, Axis] = {}
        for operand in self.operands:
            for axis in operand.free_axes():
                axes.setdefault(axis.whole, axis)
        return list(axes.values())

    def walk(self) -> Iterator[Expression]:
        yield self
        for operand in self.operands:
            yield from operand.walk()

    def as_term(self) -> Expression:
        return self

    def __bool__(self) -> NoReturn:
        raise BuildError("a formula has no truth value at build: use where(), & and |")

    def __add__(self, other: Operand) -> Expression:
        return operation("+", self, other)

    def __radd__(self, other: Operand) -> Expression:
        return operation("+", other, self)

    def __sub__(self, other: Operand) -> Expression:
        return operation("-", self, other)

    def __rsub__(self, other: Operand) -> Expression:
        return operation("-", other, self)

    def __mul__(self, other: Operand) -> Expression:
        return operation("*", self, other)

    def __rmul__(self, other: Operand) -> Expression:
        return operation("*", other, self)

    def __truediv__(self, other: Operand) -> Expression:
        return operation("/", self, other)

    def __rtruediv__(self, other: Operand) -> Expression:
        return operation("/", other, self)

    def __pow__(self, other: Operand) -> Expression:
        return operation("^", self, other)

    def __rpow__(self, other: Operand) -> Expression:
        return operation("^", other, self)

    def __neg__(self) -> Expression:
        return operation("-", self)

    def __abs__(self) -> Expression:
        return call("ABS", self)

    def __lt__(self, other: Operand) -> Expression:
        return operation("<", self, other)

    def __le__(self, other: Operand) -> Expression:
        return operation("<=", self, other)

    def __gt__(self, other: Operand) -> Expression:
        return operation(">", self, other)

    def __ge__(self, other: Operand) -> Expression:
        return operation(">=", self, other)

    def __and__(self, other: Expression) -> Expression:
        return call("AND", self, other)

    def __or__(self, other: Expression) -> Expression:
        return call("OR", self, other)

    def equals(self, other: Operand) -> Expression:
        return operation("=", self, other)

    def differs_from(self, other: Operand) -> Expression:
        return operation("<>", self, other)

    def sum(self, *axes: Axis) -> Expression:
        """The sum along axes, of a table or of arithmetic on tables. A comparison sums to a count."""
        term = self.as_term()
        if isinstance(term, Reference):
            return call("SUM", *_ranges(term, axes))
        if any(isinstance(part, Call) for part in term.walk()):
            # Functions of ranges need an array formula in one engine or another.
            raise BuildError("a sum takes only operators: give the function's values a table of their own")
        factors = _factors(term)
        if all(isinstance(factor, Reference) and _runs_along(factor, axes) for factor in factors):
            return call("SUMPRODUCT", *(Range(factor, axes) for factor in factors))
        is_comparison = isinstance(term, Operation) and term.symbol[0] in "<>="
        return call("SUMPRODUCT", Range(term * 1 if is_comparison else term, axes))

    def mean(self, *axes: Axis) -> Expression:
        return call("AVERAGE", self.over(*axes))

    def max(self, *axes: Axis) -> Expression:
        return call("MAX", self.over(*axes))

    def min(self, *axes: Axis) -> Expression:
        return call("MIN", self.over(*axes))

    def count(self, *axes: Axis) -> Expression:
        """How many cells hold a number."""
        return call("COUNT", self.over(*axes))

    def over(self, *axes: Axis) -> Expression:
        """A table's cells along axes, as one range."""
        term = self.as_term()
        if not isinstance(term, Reference):
            raise BuildError("only a table makes a range: give the expression a table of its own")
        return Range(term, axes)


@dataclass(frozen=True, eq=False)
class Constant(Expression):
    value: float | str


@dataclass(frozen=True, eq=False)
class Reference(Expression):
    """A table's cell, with one index for each of its axes."""

    table: Table
    indices: tuple[Index, ...]

    def free_axes(self) -> list[Axis]:
        return [index.axis for index in self.indices if index.fixed is None]


@dataclass(frozen=True, eq=False)
class Operation(Expression):
    symbol: str
    terms: tuple[Expression, ...]

    @property
    def operands(self) -> tuple[Expression, ...]:
        return self.terms


@dataclass(frozen=True, eq=False)
class Call(Expression):
    function: str
    arguments: tuple[Expression, ...]

    @property
    def operands(self) -> tuple[Expression, ...]:
        return self.arguments


@dataclass(frozen=True, eq=False)
class Range(Expression):
    """An expression taken along whole axes at once."""

    term: Expression
    axes: tuple[Axis, ...]

    def __post_init__(self) -> None:
        for axis in self.axes:
            if not _runs_along(self.term, (axis,)):
                raise BuildError(f"the expression does not run along the axis {axis.title!r}")

    @property
    def operands(self) -> tuple[Expression, ...]:
        return (self.term,)

    def free_axes(self) -> list[Axis]:
        taken = {axis.whole for axis in self.axes}
        return [axis for axis in self.term.free_axes() if axis.whole not in taken]


@dataclass(frozen=True, eq=False)
class Window(Expression):
    """The run of a table's cells that ends at a reference: so many, or all from the table's first."""

    reference: Reference
    axis: Axis
    length: int | None

    @property
    def operands(self) -> tuple[Expression, ...]:
        return (self.reference,)


@dataclass(frozen=True, eq=False)
class Revised(Expression):
    """A formula, or a part of one, that was another before some format version."""

    now: Expression
    since: int
    before: Expression

    @property
    def operands(self) -> tuple[Expression, ...]:
        return (self.now,)


def as_expression(operand: Operand) -> Expression:
    if isinstance(operand, Expression):
        return operand.as_term()
    if isinstance(operand, bool):
        raise BuildError("a formula was given a Python truth value: compare tables with .equals()")
    if isinstance(operand, str):
        check_text(operand)
        if len(operand) > LONGEST_TEXT_IN_FORMULA:
            raise BuildError(f"text in a formula has at most {LONGEST_TEXT_IN_FORMULA} characters")
        return Constant(operand)
    if not math.isfinite(operand):
        raise BuildError(f"a formula cannot hold {operand}")
    return Constant(float(operand))


def operation(symbol: str, *operands: Operand) -> Expression:
    return Operation(symbol, tuple(map(as_expression, operands)))


def call(function: str, *arguments: Operand) -> Expression:
    if len(arguments) > MOST_ARGUMENTS:
        raise BuildError(f"{function} takes at most {MOST_ARGUMENTS} arguments")
    return Call(function, tuple(map(as_expression, arguments)))


def _ranges(reference: Reference, axes: tuple[Axis, ...]) -> list[Expression]:
    """One range, or one for each label of an outer row axis whose cells do not lie together."""
    whole = reference.over(*axes)
    taken = {axis.whole: axis for axis in axes}
    rows = [axis.whole for axis in reference.table.rows]
    for level, row in enumerate(rows):
        if row in taken and any(len(taken.get(inner, ())) < len(inner) for inner in rows[level + 1 :]):
            outer = taken.pop(row)
            shift = reference.indices[level].shift
            before = reference.indices[:level]
            after = reference.indices[level + 1 :]
            each = [
                Reference(reference.table, (*before, Index(outer, fixed=p + shift), *after)) for p in outer.positions
            ]
            return [cells for one in each for cells in _ranges(one, tuple(taken.values()))]
    return [whole]


def _factors(term: Expression) -> list[Expression]:
    if isinstance(term, Operation) and term.symbol == "*":
        return [factor for operand in term.terms for factor in _factors(operand)]
    return [term]


def _runs_along(term: Expression, axes: tuple[Axis, ...]) -> bool:
    return {axis.whole for axis in axes} <= {axis.whole for axis in term.free_axes()}
