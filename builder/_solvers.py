"""Iterations unrolled into ordinary cells, each with a live check that it worked."""

import operator
from collections.abc import Callable
from functools import reduce

from ._axis import Axis
from ._blocks import Grid
from ._book import Sheet
from ._expression import Expression, Operand
from ._formats import decimals
from ._functions import maximum, where
from ._limits import BuildError
from ._table import Table


def fixed_point(
    sheet: Sheet,
    name: str,
    title: str,
    start: Expression,
    improve: Callable[[Grid, Expression], Expression],
    *,
    rounds: int,
    tolerance: float,
) -> Expression:
    """The value after so many rounds of `improve`, for a single value or along one axis.

    `improve(grid, value)` gives the next value, and may put its steps in the grid. Every round
    is one row, with the same formulas.
    """
    steps, columns = Axis("Round", range(1, rounds + 1)), _only_axis(name, start)
    grid = sheet.grid(steps, title)
    value = grid.working(f"{name}_going_in", "Going in", columns=columns)
    improved = grid.working(f"{name}_coming_out", "Coming out", improve(grid, value), columns=columns)
    value[steps[0]] = start
    value[steps + 1] = improved
    unsettled = abs(improved[steps[-1]] - value[steps[-1]]) > tolerance
    moving = grid.below(improved, "Still moving").working(
        f"{name}_unsettled", f"{title}: still moving", where(unsettled, 1, 0)
    )
    sheet.book.check(f"{title} must settle to within {tolerance:g}.", moving.sum(*moving.axes))
    return improved[steps[-1]]


def find_root(
    sheet: Sheet,
    name: str,
    title: str,
    function: Callable[[Expression], Expression],
    low: Expression,
    high: Expression,
    *,
    halvings: int = 45,
) -> Expression:
    """Where `function` is zero between two ends, by bisection; a single root, or one along an axis."""
    steps = Axis("Halving", range(1, halvings + 1))
    columns = _only_axis(name, function(low) + high)
    grid = sheet.grid(steps, title)
    lower = grid.working(f"{name}_lower", "Lower end", columns=columns)
    upper = grid.working(f"{name}_upper", "Upper end", columns=columns)
    middle = grid.working(f"{name}_middle", "Middle", (lower + upper) / 2)
    value = grid.working(f"{name}_value", "Value in the middle", function(middle))
    at_low = grid.below(lower, "Value at the start").working(
        f"{name}_at_low", f"{title}: value at the lower end", function(lower[steps[0]])
    )
    no_root = grid.below(upper, "No root between").working(
        f"{name}_no_root", f"{title}: no root", where(at_low * function(upper[steps[0]]) > 0, 1, 0)
    )
    lower[steps[0]], upper[steps[0]] = low, high
    root_is_above = value * at_low > 0
    lower[steps + 1] = where(root_is_above, middle, lower)
    upper[steps + 1] = where(root_is_above, upper, middle)
    sheet.book.check(f"{title} must lie between the ends of its search.", no_root.sum(*no_root.axes))
    return middle[steps[-1]]


def halve(
    grid: Grid,
    name: str,
    title: str,
    lies_above: Callable[[Table], Expression],
    low: Operand,
    high: Expression,
    *,
    halvings: int,
) -> Expression:
    """For each row of a grid, the point between two ends at which a condition turns false.

    `lies_above(trial)` says whether the point lies above a trial value, and may put its steps in the grid.
    Unlike `find_root` it takes one cell a halving, and leaves it to the caller whether there is such a point:
    if there is none, it gives an end.
    """
    steps = Axis("Halving", range(1, halvings + 1))
    trial = grid.working(f"{name}_trial", f"{title}, by halving", columns=steps, format=decimals(6))
    direction = where(lies_above(trial), 1, -1)
    trial[steps[0]] = (low + high) / 2
    trial[steps[:1] + 1] = trial + direction * (high - low) / 4
    trial[steps[1:] + 1] = trial + direction * abs(trial - trial[steps - 1]) / 2
    return trial[steps[-1]]


def solve_linear(
    sheet: Sheet, name: str, title: str, matrix: Expression, right: Expression, unknowns: Axis
) -> Expression:
    """The solution along `unknowns`, by Gauss-Jordan elimination.

    Rows are not exchanged, which suits the positive definite systems of least squares. A system
    that would need it, or has no solution, fails the check.
    """
    equations = _only_axis(name, right)
    if equations is None or len(equations) != len(unknowns):
        raise BuildError(f"{name!r} needs as many equations as unknowns")
    stages = Axis("Stage", range(len(unknowns) + 1))
    grid = sheet.grid((stages, equations), title)
    coefficient = grid.working(f"{name}_matrix", "Coefficients", columns=unknowns)
    constant = grid.working(f"{name}_right", "Right-hand side")
    for table, given in ((coefficient, matrix), (constant, right)):
        table[stages[0]] = given
        for k in range(len(unknowns)):
            before, after, row, column = stages[k], stages[k + 1], equations[k], unknowns[k]
            table[after] = table[before] - coefficient[before, column] * table[after, row]
            table[after, row] = table[before, row] / coefficient[before, row, column]
    solution = grid.below(coefficient, "Solution").working(f"{name}_solution", title, columns=unknowns)
    for k in range(len(unknowns)):
        solution[unknowns[k]] = constant[stages[-1], equations[k]]
    # Put back into the equations: the terms' own size is the scale of their rounding.
    terms = [coefficient[stages[0], unknowns[k]] * solution[unknowns[k]] for k in range(len(unknowns))]
    miss = abs(reduce(operator.add, terms) - constant[stages[0]])
    unmet = sheet.grid(equations).working(
        f"{name}_unmet", "Equation not met", where(miss > 1e-9 * maximum(*map(abs, terms)), 1, 0)
    )
    sheet.book.check(f"{title} must satisfy every equation.", unmet.sum(equations))
    return solution


def _only_axis(name: str, expression: Expression) -> Axis | None:
    axes = expression.free_axes()
    if len(axes) > 1:
        raise BuildError(f"{name!r} can be solved along one axis, not {len(axes)}")
    return axes[0] if axes else None
