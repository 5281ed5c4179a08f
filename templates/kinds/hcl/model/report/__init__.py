"""The experiment of ICES CM 1997/Assess:15, section 4.4: a depleted model stock under laws that rest on its points."""

from fishsheets.builder import Expression, minimum
from fishsheets.templates.framework import Calculation
from fishsheets.templates.kinds.hcl.inputs import ReportInputs
from fishsheets.templates.kinds.hcl.model.measures import Comparison, compare
from fishsheets.templates.methods.laws.inputs import LETTERS
from fishsheets.templates.methods.laws.types import ramp
from fishsheets.templates.methods.strategy_evaluation.model import Levels, Trials

from .errors import random_errors
from .picks import picked_laws, picked_set, shown_names
from .runs import World, entry_weights, run
from .stock import MASS, depleted_start, model_stock, reference_points


def compare_on_report_stock(inputs: ReportInputs, calculation: Calculation) -> Comparison:
    calculation.keep(inputs.f_top)
    chosen = picked_set(inputs, calculation)
    laws = picked_laws(inputs, calculation)
    stock = model_stock(calculation, inputs.ages, chosen, inputs.natural_mortality)
    points = reference_points(calculation, stock, chosen.b, inputs.f_top)
    start = depleted_start(calculation, stock, points, inputs.f_top)
    errors = random_errors(inputs, calculation, chosen, stock, points, start)
    world = World(stock, points, start, errors, entry_weights(calculation, stock, inputs.times), inputs.f_top)
    grids = [calculation.step(f"runs {letter}").grid(errors.replicates) for letter in LETTERS[: len(laws)]]
    paths = [run(grid, letter, law, world) for grid, letter, law in zip(grids, LETTERS, laws, strict=False)]

    def intended_f(place: int, ssb: Expression) -> Expression:
        """With the true reference points, and without Fmed."""
        fmsy = minimum(points.fmsy, inputs.fmsy_limit)
        fpa = laws[place].fpa({"Fcrash": points.fcrash, "Fmsy": fmsy, "F0.1": points.f01}, inputs.f_top)
        return ramp(ssb, laws[place].blow * points.bmsy, points.bmsy, 0, fpa)

    levels = Levels(
        b_target=points.bmsy,
        b_limit=points.half_bmsy,
        f_limit=points.fmsy,
        msy=points.msy,
        b_target_name="Bmsy",
        b_limit_name="half of Bmsy",
        f_limit_name="Fmsy",
    )
    names = shown_names(inputs, calculation)
    trials = Trials(laws=names.rows[0], paths=paths, levels=levels, biomass_format=MASS, picked=names)
    return compare(calculation, trials, grids, intended_f)
