"""Harvest control laws, compared by simulation (ICES CM 1997/Assess:15, sections 3 and 4).

`inputs.py` gathers the keys, most of which are declared in methods/strategy_evaluation/inputs and methods/laws. An
input has one of two forms, and each has its own equations. For the report's stocks, in `model/report/`:

    sets, laws, [own_set], [own_law]      picks.py          what a picked stock or law stands for
    natural_mortality, f_top              stock.py          growth, equilibria, reference points and the start
    [errors], fmsy_limit                  errors.py         what the managers misjudge
    replicates, years                     runs.py           a year under one law

For a stock of one's own, in `model/own_stock/`:

    at_age_file                           world.py          the factors by age, which all the laws share
    [recruitment]                         recruitment.py
    [[law]], last_f, last_catch           runs.py           a year under one law; its F is in methods/laws/types.py
    newton_steps                          columns.py        the search for the F that takes a catch

Both take their random draws from `draws.py`, by `seed`, and are judged in `model/measures.py`, a stock of one's own
against its [yardsticks]. `layout/` puts the tables on sheets. `crosscheck.py` hands the inputs to the reference,
evaluator/reference/hcl, whose yearly loops are in _experiment.py for the report's stocks and in _projection.py for
any other. `simulation.py` runs that reference alone, at any size.
"""

from fishsheets.templates.framework import Headline, Kind

from .crosscheck import crosscheck
from .inputs import HclInputs
from .layout import layout
from .model import model
from .simulation import simulate

KIND = Kind(
    name="hcl",
    inputs=HclInputs,
    model=model,
    layout=layout,
    crosscheck=crosscheck,
    headlines={"measures": Headline("", ".6g")},
    nudges=4,
    spread=0.15,
    drift=1e-11,  # a change in a catch that is held steady is nothing but rounding, in percent
    simulate=simulate,
)
