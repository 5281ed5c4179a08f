"""What all the laws share: the draws, and the stock's factors by age, laid across as its numbers are."""

from dataclasses import dataclass

from fishsheets.builder import Axis, Expression, Format, Table, exp, sized_for
from fishsheets.templates.framework import Calculation
from fishsheets.templates.framework.number_formats import RATE
from fishsheets.templates.kinds.hcl.inputs import OwnInputs
from fishsheets.templates.methods.fishing import Fishing

from .recruitment import Recruits


@dataclass(frozen=True)
class Draws:
    start: Table
    recruitment: Table
    observation: Table


@dataclass(frozen=True)
class Factors:
    mature_weight: Expression
    next_mature_weight: Expression  # of the same fish, a year on
    fishing: Fishing


@dataclass(frozen=True)
class World:
    inputs: OwnInputs
    replicates: Axis
    years: Axis
    ages: Axis
    draws: Draws
    factors: Factors
    recruits: Recruits
    number_format: Format
    biomass_format: Format


def make_world(inputs: OwnInputs, calculation: Calculation, recruits: Recruits) -> World:
    most_numbers = float(inputs.numbers.given.max())
    target = inputs.yardsticks.b_target.given
    return World(
        inputs=inputs,
        replicates=inputs.replicate_axis,
        years=inputs.year_axis,
        ages=inputs.at_age.axis,
        draws=_draws(inputs, calculation),
        factors=_factors(inputs, calculation),
        recruits=recruits,
        number_format=sized_for(most_numbers / 10, 4, 1000 * most_numbers),
        biomass_format=sized_for(target, 4, 100 * target),
    )


def _draws(inputs: OwnInputs, calculation: Calculation) -> Draws:
    draws = Draws(**inputs.random_draws)
    calculation.step("first draws").grid(draws.start.rows).take(draws.start)
    calculation.step("draws").grid(draws.recruitment.rows).take(draws.recruitment, draws.observation)
    return draws


def _factors(inputs: OwnInputs, calculation: Calculation) -> Factors:
    ages = inputs.at_age.axis
    only = Axis("Factor", ["By age"])
    row = only[0]

    def across(name: str, title: str, formula: Expression | None, format: Format = RATE) -> Table:
        grid = calculation.step("factors").grid(only)
        return grid.working(f"across_{name}", title, formula, columns=ages, format=format)

    as_weights = inputs.stock_weight.format
    mature = across("output", "Mature weight", inputs.stock_weight * inputs.maturity, as_weights)
    a_year_on = across("next_output", "Mature weight a year on", None, as_weights)
    a_year_on[ages - 1] = mature
    a_year_on[ages[-1]] = inputs.plus_group * mature
    fishing = Fishing(
        ages,
        exposed=across("exposed", "Catch weight × selection", inputs.catch_weight * inputs.selection, as_weights)[row],
        m=across("m", "M", inputs.natural_mortality.as_term())[row],
        s=across("s", "Selection s", inputs.selection.as_term())[row],
        m_survival=across("m_survival", "exp(−M)", exp(-inputs.natural_mortality))[row],
        f_survival=across("f_survival", "exp(−s)", exp(-inputs.selection))[row],
    )
    return Factors(mature[row], a_year_on[row], fishing)
