"""The sliding scale: shares that follow the size of the spawning stock."""

from fishsheets.builder import Expression, Format, Table, where
from fishsheets.templates.framework import Calculation
from fishsheets.templates.methods.attachment.percentages import adds_to_100
from fishsheets.templates.methods.sharing.inputs import ScaleAtGivenStock, SharingInputs


def shares_on_the_scale(
    inputs: SharingInputs, calculation: Calculation, computed_stock: Expression | None
) -> Table | None:
    scale = inputs.sliding_scale
    if scale is None:
        return None
    step = calculation.step("sharing: scale")
    point = scale.breakpoints
    cells = step.cells()
    if isinstance(scale, ScaleAtGivenStock):
        stock = cells.add(scale.spawning_stock)
    else:
        stock = cells.working("scale_spawning_stock", "Spawning stock now", computed_stock, format=point.format)
    cells.take(scale.method)

    rows = scale.rows
    grid = step.grid(rows)
    grid.take(point, scale.shares)
    total = grid.working("scale_total", "All parties", scale.shares.sum(inputs.parties), unit="%")
    verdict = grid.verdict("scale_verdict", "Adds to 100?", adds_to_100(total), "Not 100")
    rise = grid.add(scale.rise)
    reached = grid.working("scale_reached", "How far it is reached", format=Format("0.000"), gaps=True)
    is_on_the_way = scale.method.equals("Linear") & (stock > point[rows - 1])
    reached[rows[1:]] = where(stock >= point, 1, where(is_on_the_way, (stock - point[rows - 1]) / rise, 0))
    weight = grid.working("scale_weight", "Weight of the row", format=reached.format)
    weight[rows[:-1]] = reached - reached[rows + 1]
    weight[rows[0]] = 1 - reached[rows[1]]
    weight[rows[-1]] = reached
    now = (weight * scale.shares).sum(rows)
    now = grid.below(scale.shares, "Now").working("scale_now", "Shares on the scale now", now, format=Format("0.0"))

    words = "Each row of the sliding scale must add to 100."
    calculation.check(words, verdict.equals("Not 100").sum(rows), about=point)
    calculation.list_rule(scale, "breakpoints_rise")
    return now
