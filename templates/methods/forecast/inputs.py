"""What a forecast assumes, and which options and laws it tries."""

import math
from collections.abc import Mapping
from typing import ClassVar

from numpy.typing import ArrayLike

from fishsheets.builder import Allowed, Format, Table
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import NOT_NEGATIVE, Nudge, Number
from fishsheets.templates.methods.laws.inputs import MOST_LAWS, Law, law_sections

F_RANGE = Allowed(at_least=0, at_most=10)
RATE = Format("0.000", 8)
# The title of each reference point, by its key.
POINTS = {
    "f01": "F0.1",
    "fmsy": "Fmsy",
    "fmed": "Fmed",
    "flim": "Flim",
    "fpa": "Fpa",
    "blim": "Blim",
    "bpa": "Bpa",
    "bmsy": "Bmsy",
}
# The reference point that a law's parameter takes when it is left empty.
LINKED = {name: name for name in POINTS} | {
    "btr": "bmsy",
    "btrigger": "bpa",
    "threshold": "bpa",
    "mbal": "blim",
    "ftarget": "fmsy",
}
STATUS_QUO = "Status quo F"
PRECAUTIONARY = "Precautionary default"
# Those that set an F come first, and then the one that sets a catch, as the laws after it do.
OPTIONS = ("Zero catch", STATUS_QUO, "F0.1", "Fmsy", "Fpa", "Given F", "Target SSB", PRECAUTIONARY, "Given TAC")
_TYPICAL_F = 0.3
_IN_ORDER = (("fpa", "flim"), ("fmsy", "flim"), ("f01", "flim"), ("blim", "bpa"), ("blim", "bmsy"))


def warn_of_points_out_of_order(inputs: fields.Inputs, points: Mapping[str, float]) -> None:
    """`points` are by key, with NaN for one that is not given."""
    for lower, upper in _IN_ORDER:
        if points[lower] > points[upper]:
            above = f"{POINTS[lower]}, {points[lower]:,.6g}, is above {POINTS[upper]}, {points[upper]:,.6g}"
            inputs.warn(lower, f"{above}, but should be below it; are the two swapped?")


class Assumptions(fields.Inputs):
    """The layout puts the stock's own unit before each hint."""

    intermediate_catch = Number(
        "Fixed catch",
        NOT_NEGATIVE,
        None,
        unit="empty for status quo F",
        help="A fixed catch for the intermediate year, instead of status quo F.",
    )
    last_tac = Number(
        "Its TAC",
        NOT_NEGATIVE,
        None,
        unit="what a change in TAC is measured from",
        help="The TAC of the intermediate year, from which a change in TAC is measured.",
    )
    tac_covers = fields.Choice(
        "A TAC or fixed catch is for",
        {"catch": "Catch", "landings": "Landings"},
        "catch",
        help="What every TAC and fixed catch is for.",
    )
    given_f = Number("Given F", F_RANGE, None, help="An option of your own: this F.")
    given_tac = Number("Given TAC", NOT_NEGATIVE, None, help="An option of your own: this TAC.")
    target_ssb = Number(
        "Target SSB", NOT_NEGATIVE, None, help="An option of your own: to leave this SSB in the year after the catch."
    )
    bycatch_f = Number("F of unavoidable by-catch", F_RANGE, 0, unit="the least F of the precautionary default")

    def nudge(self, nudge: Nudge) -> None:
        super().nudge(nudge)
        ssb = _ssb_of(nudge)
        for catch in (self.intermediate_catch, self.last_tac, self.given_tac):
            _fill_every_other_time(nudge, catch, ssb / 5)
        _fill_every_other_time(nudge, self.target_ssb, ssb)
        _fill_every_other_time(nudge, self.given_f, _TYPICAL_F)


class ForecastLaw(Law):
    if_empty: ClassVar[dict[str, str]] = {key: POINTS[point] for key, point in LINKED.items()}

    @property
    def short_name(self) -> str:
        return f"Law {self.letter}"

    @property
    def label(self) -> str:
        """Of its row among the options."""
        return f"{self.short_name}: {self.shown_name}"

    def warn_of_missing_points(self, points: Mapping[str, float]) -> None:
        """`points` are by key, with NaN for one that is not given."""
        for key, number in self.given_parameters.items():
            has_default = self.definition.parameters[key] is not None
            if math.isnan(number) and not has_default and math.isnan(points[LINKED[key]]):
                lack = f"law {self.letter} ({self.shown_name}) gives no catch, since it has no {self.if_empty[key]}"
                self.warn(key, f"{lack}; give {key} in this [[law]], or {LINKED[key]} under [reference_points]")

    def nudge(self, nudge: Nudge) -> None:
        super().nudge(nudge)
        ssb = _ssb_of(nudge)
        for key, cell in self.parameters.items():
            if key in LINKED:
                _fill_every_other_time(nudge, cell, typical_point(nudge, LINKED[key]))
        _fill_every_other_time(nudge, self.tac_up, 0.2)
        _fill_every_other_time(nudge, self.tac_down, 0.2)
        _fill_every_other_time(nudge, self.limit_above, ssb)
        _fill_every_other_time(nudge, self.ceiling, ssb / 3)


def forecast_laws() -> fields.Sections[ForecastLaw]:
    """The field for the tables [[law]]."""
    meaning = f"Up to {MOST_LAWS} laws, each an option. A parameter that is left out takes the reference point."
    return law_sections(ForecastLaw, help=meaning)


def typical_point(nudge: Nudge, name: str) -> float:
    """A value of the stock's own size, for a nudge to put in a reference point's empty cell."""
    ssb = _ssb_of(nudge)
    return {"blim": ssb / 2, "bpa": 1.2 * ssb, "bmsy": 1.5 * ssb}.get(name, _TYPICAL_F)


def _ssb_of(nudge: Nudge) -> float:
    return nudge.workbook.cell("ssb_for_laws")


def _fill_every_other_time(nudge: Nudge, table: Table, typical: ArrayLike) -> None:
    nudge.fill_empty(table, typical if nudge.number % 2 else math.nan)
