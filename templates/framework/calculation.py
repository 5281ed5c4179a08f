"""What a model adds its tables and checks to. It has steps, which a layout then puts on sheets."""

from dataclasses import dataclass

from fishsheets.builder import Blocks, Book, BuildError, Expression, Format, Table, revised

from .inputs import Inputs

ITS_SHEET = "{sheet}"  # in a check's words: where its sheet is named, if not before "must"


@dataclass(frozen=True, eq=False)
class LiveCheck:
    words: str
    faults: Expression
    about: Table | None  # the check's words get the sheet of this table
    blame: tuple[Inputs, str] | None
    since: int
    rule: str = ""  # its attribute, if it is a rule of the inputs that it blames

    def is_of(self, inputs: Inputs) -> bool:
        return self.blame is not None and self.blame[0] is inputs


class Calculation:
    def __init__(self, book: Book) -> None:
        self.steps: dict[str, Blocks] = {}
        self.checks: list[LiveCheck] = []
        self._book = book

    def step(self, name: str) -> Blocks:
        """The blocks of one step of the method. Its `grid` and `cells` hold tables that belong together.

        Tables that one sum multiplies must share a grid, so that an inserted row stretches them alike.
        """
        return self.steps.setdefault(name, Blocks())

    def table(self, name: str) -> Table:
        """One that an earlier step has made."""
        for step in self.steps.values():
            for table in step.tables():
                if table.name == name:
                    return table
        raise BuildError(f"no step has made a table named {name!r}")

    def check(
        self,
        words: str,
        faults: Expression,
        *,
        about: Table | None = None,
        blame: tuple[Inputs, str] | None = None,
        since: int = 1,
    ) -> None:
        """A live check on computed cells: "... must ...", and a formula that counts its breaches.

        The words will name the sheet of the table that it is `about`. If a user's input can break it, `blame` gives
        the inputs and the attribute or key to which `build` then points.
        """
        self.checks.append(LiveCheck(words, faults, about, blame, since))

    def list_rule(self, inputs: Inputs, attribute: str) -> None:
        """Lists a rule of the inputs here among the checks, beside the sums that it reads, and not at their top."""
        (check,) = (check for check in self.checks if check.rule == attribute and check.is_of(inputs))
        self.checks.remove(check)
        self.checks.append(check)

    def keep(self, *settings: Table) -> None:
        """Puts Setting fields on the cover. Their order is part of the format, since one check adds them up."""
        self._book.settings += settings

    def setting(self, name: str, title: str, value: str | float, *, since: int = 1) -> Table:
        """The same, for a choice that the kind made itself."""
        return self._book.setting(name, title, value, since=since)

    def constant(self, name: str, title: str, value: float, *, before: Expression) -> Expression:
        """A number that formulas call by name. Format 1 made it of a term such as 0*x, which is `before`."""
        known = [setting for setting in self._book.settings if setting.name == name]
        cell = known[0] if known else self.setting(name, title, value, since=2)
        return revised(cell, since=2, before=before)

    def no_fishing(self, in_format_1_times: Expression) -> Expression:
        return self.constant("f_unfished", "F without fishing", 0, before=0 * in_format_1_times)

    def label_with(self, table: Table, format: Format, title: str) -> None:
        """Outside its own grid, this table's axis is labelled with the table's live values."""
        self._book.label_with(table, format, title)
