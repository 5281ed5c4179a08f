"""How the names of an XSA workbook map to the reference."""

from fishsheets.evaluator._model import Inputs, Model
from fishsheets.evaluator.reference.xsa import summarise

from . import assessment
from .cells import Tables, read_cells
from .forecast import prediction
from .nudges import repair
from .report import tuning_report
from .rounds import follow_run

# Acceleration magnifies rounding: on real stocks, by a factor of up to some 1e6 in the middle rounds.
_DRIFT = 1e-7


def _expect(inputs: Inputs) -> Tables:
    cells = read_cells(inputs)
    expected: Tables = {}
    found = follow_run(inputs, cells, "", cells.stock, expected)
    summary = summarise(found, cells.stock, cells.biology, cells.fbar_ages)
    expected |= assessment.results(cells, found, summary)
    if "cannibalism" in inputs:
        expected |= assessment.cannibalism(inputs, cells, found)
    if "retrospective_ssb" in inputs:
        expected |= assessment.retrospective(inputs, cells, summary)
    return expected | tuning_report(inputs, cells, found) | prediction(inputs, cells, found)


MODEL = Model(_expect, repair, spread=0.1, nudges=3, drift=_DRIFT)
