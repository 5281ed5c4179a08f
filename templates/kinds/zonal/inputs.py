"""The stock of Hamre's calculation, and the terms on which it is shared. Either may be left out.

The keys are declared in three classes, each key under its own name:

    HamreInputs, below                                    the biology, F and the sweep; the equations are in model.py
    DistributionInputs, in methods/attachment/inputs.py   table_file, with its steps, zones and K
    SharingInputs, in methods/sharing/inputs.py           the TAC, the other sharing keys, and the proposals

The docstring of methods/sharing leads from each of the last to its equation. The same is worked again in numpy in
evaluator/reference/zonal.py for Hamre's calculation, and in evaluator/reference/negotiation.py for the sharing.
"""

from typing import Any

from fishsheets.builder import Axis, Expression, minimum, where
from fishsheets.errors import FishsheetsError
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import (
    NOT_NEGATIVE,
    POSITIVE,
    PROPORTION,
    Column,
    KeyGroup,
    Number,
    Source,
)
from fishsheets.templates.methods.attachment.inputs import DistributionInputs
from fishsheets.templates.methods.sharing.inputs import SharingInputs

_GRAMS = "g"
_STEPS = DistributionInputs.steps


class HamreInputs(DistributionInputs):
    weight = Column(_STEPS, "Weight", NOT_NEGATIVE, unit=lambda inputs: inputs.weight_unit, help="Of one fish.")
    natural_mortality = Column(_STEPS, "Natural mortality M", NOT_NEGATIVE, also=["M"], unit="per year")
    selection = Column(
        _STEPS, "Selection", NOT_NEGATIVE, 1, unit="times F", help="The part of F that acts on the step."
    )
    alternative_stage_weight = fields.OptionalColumn(
        _STEPS,
        "Alternative K",
        NOT_NEGATIVE,
        also=["alternative_K"],
        help="A second K to compare, on a sheet of its own.",
    )
    maturity = fields.OptionalColumn(
        _STEPS,
        "Proportion mature",
        PROPORTION,
        name="step_maturity",
        help="The proportion mature, for the stages Spawners and Juveniles.",
    )
    weight_unit = fields.Unit(_GRAMS)
    fishing_mortality = Number("Fishing mortality F", NOT_NEGATIVE, 0, unit="per year")
    recruits = Number(
        "Recruits", POSITIVE, 100, unit="fish", help="Fish at the first step. It scales the totals, not the shares."
    )
    sweep = fields.ListOfAnyLength(
        "Fishing mortality F to try",
        lambda _, count: Axis("Case", [f"Case {number}" for number in range(1, count + 1)]),
        NOT_NEGATIVE,
        [0, 0.2, 0.4, 0.6, 0.8, 1],
        fewest=2,
        most=101,
        name="sweep_fishing_mortality",
        unit="per year",
        help="The values of F to try in the charts.",
    )

    @property
    def has_maturity(self) -> bool:
        return self.has_column("maturity")

    @fields.rule(
        "The plus group must have some mortality at every F.",
        blame="natural_mortality",
        hint=lambda inputs: _without_end(min(inputs.fishing_mortality.given, *inputs.sweep.given)),
    )
    def plus_group_dies(self) -> Expression | None:
        plus = self.plus_group
        if plus is None:
            return None
        lowest_f = minimum(self.fishing_mortality, self.sweep.over(*self.sweep.axes))
        return where(self.natural_mortality.sum(plus) + lowest_f * self.selection.sum(plus) > 0, 0, 1)

    def refusal(self, blamed: str, cause: str, row: int | None = None) -> FishsheetsError:
        """The one rule is about the plus group's rows."""
        if blamed == "natural_mortality" and row is None:
            return self.refusal_of_plus_group(cause)
        return super().refusal(blamed, cause, row)


def _without_end(fishing_mortality: float) -> str:
    return f"at F = {fishing_mortality:g} it has none, so it would grow without end"


class _Sharing(KeyGroup[SharingInputs]):
    """Any of its keys brings in the sheets for sharing, and so does a column that only they use."""

    def is_given(self, source: Source, inputs: Any) -> bool:
        if any(key in source.keys for key in self.keys()) or inputs.attachment is None:
            return True
        return bool(inputs.attachment.has_column("maturity") or inputs.attachment.has_column("own_stage"))


class ZonalInputs(fields.StockInputs):
    attachment = KeyGroup(HamreInputs, led_by="table_file", shown_by=["distribution", "plus_group_steps"])
    sharing = _Sharing(SharingInputs, led_by=None, shown_by=["key_weights"])

    @property
    def weight_unit(self) -> str:
        """For the cover."""
        return _GRAMS if self.attachment is None else self.attachment.weight_unit

    @fields.on_reading
    def plus_group_dies_in_each_proposal(self, source: Source) -> None:
        """In a workbook, such an F makes its case divide by zero."""
        stock = self.attachment
        if stock is None or self.sharing is None or not stock.plus_group_steps:
            return
        (f,) = self.sharing.fishing_mortality
        dies_unfished = stock.natural_mortality.given[-stock.plus_group_steps :].any()
        if f.proposed is not None and 0 in f.proposed.given and not dies_unfished:
            cause = f"the plus group must have some mortality at every proposed F; {_without_end(0)}"
            raise stock.refusal_of_plus_group(cause)
