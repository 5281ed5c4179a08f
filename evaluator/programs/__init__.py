"""The engines behind one interface."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.engine import Formulas, FormulasEngine
from fishsheets.evaluator.xlsx import Changes, Values

from . import formualizer, gnumeric, libreoffice


class Engine(Protocol):
    def compute(self, scenarios: Sequence[Changes]) -> Iterator[Values]:
        """Every cell's value, once for each set of changed cells."""
        ...


class _Entry(NamedTuple):
    start: Callable[[Formulas], Engine]
    is_installed: Callable[[], object]
    how_to_install: str


_ENGINES = {
    "formulas": _Entry(FormulasEngine, lambda: True, ""),
    "libreoffice": _Entry(libreoffice.LibreOfficeEngine, libreoffice.find_program, libreoffice.HOW_TO_INSTALL),
    "formualizer": _Entry(formualizer.FormualizerEngine, formualizer.is_installed, formualizer.HOW_TO_INSTALL),
    "gnumeric": _Entry(gnumeric.GnumericEngine, gnumeric.find_program, gnumeric.HOW_TO_INSTALL),
}


def choose_engines(choice: str) -> tuple[list[str], list[str]]:
    """The engines to run, and those that `all` leaves out because they are not installed."""
    if choice == "all":
        present = [name for name, entry in _ENGINES.items() if entry.is_installed()]
        return present, [name for name in _ENGINES if name not in present]
    if choice not in _ENGINES:
        raise FishsheetsError(f"there is no engine {choice!r}: choose {', '.join(_ENGINES)} or all")
    if not _ENGINES[choice].is_installed():
        raise FishsheetsError(f"the engine {choice} was not found: {_ENGINES[choice].how_to_install}")
    return [choice], []


def start_engine(name: str, formulas: Formulas) -> Engine:
    engine = _ENGINES[name].start(formulas)
    if not isinstance(engine, FormulasEngine):
        formulas.refuse_subtotals_of_filtered_rows(name)
        formulas.refuse_links_without_values(engine.compute)
    return engine
