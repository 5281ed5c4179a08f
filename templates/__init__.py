"""The kinds of workbook. A kind is registered here and nowhere else."""

from __future__ import annotations

import importlib
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._template import Template


@dataclass(frozen=True)
class Kind:
    package: str
    examples: dict[str, str]  # each is a folder in workbooks/; the first has the kind's own name
    experiments: dict[str, str] = field(default_factory=dict)  # examples for `simulate`

    @property
    def template(self) -> Template[Any]:
        """Imported on demand, so that listing the kinds stays quick."""
        template: Template[Any] = importlib.import_module(f"{__name__}.{self.package}").TEMPLATE
        return template


KINDS = {
    "zonal": Kind(
        "zonal",
        {
            "zonal": "Shares of a stock by zonal attachment: Hamre's (1993) blue whiting",
            "zonal-negotiation": "The same stock with every key, a TAC and proposals, all of them invented",
        },
    ),
    "xsa": Kind(
        "xsa",
        {
            "xsa": "Stock assessment by XSA, with RCT3 and a prediction: a simulated cod-like stock",
            "xsa-cannibalism": "The same, for a simulated stock that eats its young",
        },
    ),
    "reference-points": Kind(
        "reference_points", {"reference-points": "F0.1, Fmsy, Fcrash and the rest, with bootstraps: a simulated stock"}
    ),
    "hcl": Kind(
        "hcl",
        {
            "hcl": "Harvest control laws compared by simulation: the 16 stocks and 10 laws of ICES (1997)",
            "hcl-herring": "The herring law with and without a catch ceiling, on an invented stock",
            "hcl-haddock": "The four haddock laws with resampled recruitment, on an invented stock",
        },
        {"hcl-experiment": "For `simulate`: all 160 combinations of the 1997 experiment, at 1,000 replicates"},
    ),
    "closed-loop": Kind(
        "closed_loop",
        {"closed-loop": "A law with XSA inside the simulation, beside one without: the report's set 13"},
        {"closed-loop-set13": "For `simulate`: the report's three experiments on that stock, at 500 replicates"},
    ),
    "forecast": Kind(
        "forecast", {"forecast": "Catch options for next year, with landings and discards: an invented stock"}
    ),
    "advice": Kind(
        "advice", {"advice": "From catch at age to each party's tonnes, in one workbook: a simulated stock"}
    ),
    "seasonal-catch": Kind(
        "seasonal_catch", {"seasonal-catch": "Catches by area and season: Rechlin's Western Baltic and IIIa herring"}
    ),
    "migration": Kind(
        "migration", {"migration": "F, M and migration from two surveys: Lassen and Sjöstrand's (1980) Baltic herring"}
    ),
    "relative-tac": Kind(
        "relative_tac", {"relative-tac": "The TAC from recruitment indices: Rikhter's (1988) silver hake"}
    ),
    "survey": Kind(
        "survey",
        {
            "survey": "Numbers by length and age from a trawl survey: simulated hauls",
            "survey-acoustic": "The same from the echo in rectangles and layers",
            "survey-transects": "The same from transects, by stock and maturity",
        },
    ),
    "survey-mortality": Kind(
        "survey_mortality",
        {"survey-mortality": "How fast year classes decline in a survey, and the catch curve: a simulated stock"},
    ),
    "tuning": Kind(
        "tuning", {"tuning": "A cohort analysis tuned by least squares, lognormal or gamma: a simulated stock"}
    ),
    "misreporting-screen": Kind(
        "misreporting_screen", {"misreporting-screen": "Which years are out of line with a survey? Simulated series"}
    ),
    "misreporting": Kind(
        "misreporting", {"misreporting": "What was really caught? Four estimates for a simulated stock"}
    ),
    "misreporting-effect": Kind(
        "misreporting_effect",
        {"misreporting-effect": "What would misreporting do to XSA and its retrospective? A simulated stock"},
    ),
    "assessment-error": Kind(
        "assessment_error", {"assessment-error": "What would it do to next year's catch forecast? A simulated stock"}
    ),
    "tac-outcome": Kind("tac_outcome", {"tac-outcome": "Were the TACs kept? North-East Arctic cod, from ICES (1997)"}),
}
