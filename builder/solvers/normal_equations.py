"""The linear solve of a least-squares fit, by Cholesky's method: about n² cells, where elimination takes n³."""

from collections.abc import Callable
from dataclasses import dataclass

from fishsheets.builder.model.axis import Axis, Index
from fishsheets.builder.model.book import Blocks
from fishsheets.builder.model.expression import Expression
from fishsheets.builder.model.formats import Format
from fishsheets.builder.model.functions import sqrt, where
from fishsheets.builder.model.table import Table

_NUMBER = Format("0.000E+00", 11)
_LOST = 1e-11  # the part of its diagonal that an unknown must keep, once the earlier ones are allowed for


@dataclass(frozen=True)
class Solved:
    solution: Table  # a row for each system, and a column for each unknown
    undetermined: Table  # for each system, how many unknowns the data do not fix; these are given as 0


def solve_normal_equations(
    step: Blocks,
    name: str,
    systems: tuple[Axis, ...],
    unknowns: Axis,
    row: Callable[[Index], Expression],
    right: Expression,
) -> Solved:
    """One symmetric, positive definite system for each label of `systems`, such as the steps of an iteration.

    `row(unknown)` gives that row of the matrix, and `right` the right-hand side, each along `unknowns`.
    """
    count = len(unknowns)
    equations = Axis("Equation", [*unknowns.labels, "Right-hand side"])
    answers = step.grid(systems, "The solution")
    grid = step.grid((*systems, equations), "The normal equations")

    def table(ending: str, title: str, columns: Axis | None = None) -> Table:
        return grid.working(f"{name}_{ending}", title, columns=columns, format=_NUMBER, gaps=True)

    matrix = table("matrix", "Lower half of the matrix", unknowns)
    factor = table("factor", "Cholesky's factor", unknowns)
    left = table("diagonal", "Diagonal left")
    pivot = table("pivot", "Pivot")
    back = table("back", "Solved backwards")
    matrix[equations[-1]] = right
    solution = answers.working(f"{name}_solution", "Solution", columns=unknowns, format=_NUMBER)
    for k in range(count):
        own = equations[k]
        column = unknowns[k]
        below = equations[k + 1 :]
        matrix[own, unknowns[: k + 1]] = row(column)
        left[own] = matrix[column] - (factor * factor).sum(unknowns[:k]) if k else matrix[column]
        pivot[own] = where(left > _LOST * matrix[column], sqrt(left), 0)
        rest = matrix - (factor * factor[own]).sum(unknowns[:k]) if k else matrix.as_term()
        factor[below, column] = where(pivot[own] > 0, rest / pivot[own], 0)
        rest = factor[equations[-1], column]
        if k + 1 < count:
            rest = rest - (factor[column] * back).sum(equations[k + 1 : -1])
        back[own] = where(pivot > 0, rest / pivot, 0)
        solution[column] = back[own]
    lost = answers.working(f"{name}_undetermined", "Unknowns not determined", pivot.equals(0).sum(equations[:-1]))
    return Solved(solution, lost)
