"""A table [[law]]: its type, the parameters of that type, and the limits on its TAC."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, TypeVar

from fishsheets.builder import Allowed, Cells, Table
from fishsheets.errors import Faults, FishsheetsError
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import NOT_NEGATIVE, PROPORTION, Given, Nudge, Source, WorkbookReader, forms
from fishsheets.templates.framework.source import WithKeys, hint_among

from .types import LAWS, PARAMETERS, LawType, Order

LETTERS = "ABCDEFGHIJKL"
MOST_LAWS = len(LETTERS)
QUOTA_RULES = {
    "tac_up": "Most that the TAC may rise",
    "tac_down": "Most that the TAC may fall",
    "limit_above": "Those limits hold from SSB",
    "ceiling": "Catch ceiling",
}


def prefix_of(letter: str) -> str:
    """Of the defined names of a law's tables."""
    return f"law_{letter.lower()}_"


def type_among(types: Sequence[str]) -> forms.Form[str]:
    def check(value: Any) -> str:
        if value not in types:
            hint = hint_among(str(value).lower(), types)
            raise forms.WrongValueError(f"there is no type {forms.as_written(value)}; {hint}")
        return str(value)

    return forms.Form("a type of law, in quotes", check)


class LawParameters(fields.Field[dict[str, Given[float]]]):
    """The keys that a law's type takes, with a cell for each."""

    def keys(self) -> Sequence[str]:
        return []  # see Law.known_keys

    def manual(self) -> Sequence[fields.KeyHelp]:
        meaning = "The keys of the type, such as `blim` and `bpa`: see [the laws](hcl.md#laws-for-your-own-stock)."
        value = "a number, within the limits given there"
        return [fields.KeyHelp("PARAMETER", value, "", meaning, stands_for=tuple(PARAMETERS))]

    def read(self, source: Source, law: "Law") -> dict[str, Given[float]]:
        keys = law.definition.parameters
        numbers = fields.read_each(lambda key: self.read_number(source, law, key), keys)
        return {key: _with_cell(law, key, number) for key, number in zip(keys, numbers, strict=True)}

    def read_number(self, source: Source, law: "Law", key: str) -> float:
        if key in source.keys:
            return fields.read_key(source, key, forms.number_within(PARAMETERS[key].allowed), fields.REQUIRED)
        if key in law.if_empty:
            return math.nan
        default = law.definition.parameters[key]
        if default is None:
            takes = ", ".join(law.definition.parameters)
            raise source.refusal(key, f"the key is missing; the type {law.type.given!r} takes {takes}")
        return float(default)

    def verify(self, source: Source, law: "Law") -> None:
        with Faults() as faults:
            for order in _broken_orders(law, law.given_parameters):
                lower, upper = order.values(law.given_parameters, math.exp)
                faults.add(source.refusal(order.key, f"{order.words}, but {lower:g} is above {upper:g}"))

    def read_back(self, workbook: WorkbookReader, law: "Law") -> dict[str, Given[float]]:
        # A type that was changed on the cover has parameters that the workbook lacks; `build` asks for them.
        numbers = {
            key: workbook.cell(_name_of(law, key), may_be_empty=key in law.if_empty)
            for key in law.definition.parameters
            if _name_of(law, key) in workbook
        }
        cells = {key: _with_cell(law, key, number) for key, number in numbers.items()}
        for key in _left_to_the_edits(law, numbers):
            cells[key] = fields.with_given(_with_cell(law, key, math.nan), numbers[key])
        return cells

    def extract(self, extracted: fields.ExtractedInput, law: "Law") -> None:
        left_out = _left_to_the_edits(law, law.given_parameters)
        for key, number in law.given_parameters.items():
            if key not in left_out and not math.isnan(number):
                extracted.keys[key] = number

    def refusal_of_cell(self, law: "Law", name: str, row: int, cause: str) -> FishsheetsError | None:
        keys = {cell.name: key for key, cell in law.parameters.items()}
        return law.refusal(keys[name], cause) if name in keys else None

    def nudge(self, nudge: Nudge, law: "Law") -> None:
        for cell in law.parameters.values():
            nudge.within_limits(cell)


def _with_cell(law: "Law", key: str, number: float) -> Given[float]:
    allowed = PARAMETERS[key].allowed
    hint = ""
    if key in law.if_empty:
        allowed = fields.or_empty(allowed)
        hint = f"empty takes {law.if_empty[key]}"
    title = f"{PARAMETERS[key].title} of law {law.letter}"
    return fields.with_given(Cells().input(_name_of(law, key), title, number, allowed, unit=hint), number)


def _name_of(law: "Law", key: str) -> str:
    return f"{law.prefix}set_{key}"


def _broken_orders(law: "Law", numbers: Mapping[str, float]) -> list[Order]:
    """An order with an empty end is not broken."""
    numbers = dict.fromkeys(law.definition.parameters, math.nan) | dict(numbers)
    broken = []
    for order in law.definition.orders:
        lower, upper = order.values(numbers, math.exp)
        if lower > upper:
            broken.append(order)
    return broken


def _left_to_the_edits(law: "Law", numbers: Mapping[str, float]) -> list[str]:
    """A sheet whose cells may be empty takes biomasses in the wrong order, and says so, but a file does not.

    So `extract` leaves such a key out, and writes its value among the edited cells.
    """
    return [order.key for order in _broken_orders(law, numbers) if order.key in law.if_empty]


class _TypeOfLaw(fields.Setting[str]):
    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Given[str]:
        cell = super().read_back(workbook, inputs)
        if cell.given not in LAWS:
            raise ValueError(f"there is no law of the type {cell.given!r}; the types are {', '.join(LAWS)}")
        return cell


class _InLaw(WithKeys):
    """A missing key has no line of its own, so each refusal says which law it is about."""

    def __init__(self, source: Source, number: int) -> None:
        super().__init__(source, source.keys)
        self._number = number

    def refusal(self, key: str, cause: str) -> FishsheetsError:
        return super().refusal(key, f"in law {self._number}, {cause}")


def _quota_rule(key: str, allowed: Allowed, *, unit: str, help: str) -> fields.Number:
    return fields.Number(
        lambda law: f"{QUOTA_RULES[key]} under {law.letter}",
        allowed,
        None,
        unit=unit,
        help=help,
        if_present=True,
        nudge=Nudge.within_limits,
    )


class Law(fields.Inputs):
    """Its cells are in no block yet. A nudge keeps them within their limits and fills the empty ones with about 0.3."""

    # The parameters that may be left out, each with the title of what its empty cell then takes.
    if_empty: ClassVar[Mapping[str, str]] = {}

    type = _TypeOfLaw(
        lambda law: f"Law {law.letter}: type",
        type_among(list(LAWS)),
        help="One of [the laws](hcl.md#laws-for-your-own-stock).",
    )
    name = fields.Key(
        forms.text(longest=30),
        "",
        help="For the headings; by default the type.",
        back=lambda workbook, law: workbook.law_names()[law.place],
    )
    parameters = LawParameters()
    tac_up = _quota_rule(
        "tac_up",
        Allowed(at_least=0, at_most=100),
        unit="a fraction; empty for no limit",
        help="The most that the TAC may rise in a year, as a fraction.",
    )
    tac_down = _quota_rule(
        "tac_down",
        PROPORTION,
        unit="a fraction; empty for no limit",
        help="The most that the TAC may fall in a year, as a fraction.",
    )
    limit_above = _quota_rule(
        "limit_above",
        NOT_NEGATIVE,
        unit="empty: at any SSB",
        help="Those two limits lapse below this perceived SSB, and after a TAC of 0.",
    )
    ceiling = _quota_rule("ceiling", NOT_NEGATIVE, unit="empty for none", help="Caps the TAC, after those limits.")

    @fields.on_reading
    def rise_is_a_fraction(self, source: Source) -> None:
        rise = self.tac_up.given
        if rise > 1:
            doubt = f"{rise:g} lets the TAC rise by {rise:,.0%} in a year; if it is a percentage, write {rise / 100:g}"
            self.warn("tac_up", doubt)

    def __init__(self, origin: Source | WorkbookReader, parent: Any, prefix: str) -> None:
        self.place = [prefix_of(letter) for letter in LETTERS].index(prefix)  # counted from 0
        self.letter = LETTERS[self.place]
        if not isinstance(origin, WorkbookReader):
            origin = _InLaw(origin, self.place + 1)
        super().__init__(origin, parent, prefix)

    @classmethod
    def known_keys(cls, source: Source) -> list[str]:
        """If the type is at fault, no parameter is."""
        written = source.keys.get("type")
        parameters = LAWS[written].parameters if isinstance(written, str) and written in LAWS else PARAMETERS
        return [*parameters, *super().known_keys(source)]

    @property
    def definition(self) -> LawType:
        return LAWS[self.type.given]

    @property
    def shown_name(self) -> str:
        return self.name or self.type.given

    @property
    def given_parameters(self) -> dict[str, float]:
        """NaN for one that is empty."""
        return {key: cell.given for key, cell in self.parameters.items()}

    @property
    def quota_rules(self) -> list[Table]:
        return [self.tac_up, self.tac_down, self.limit_above, self.ceiling]

    @property
    def given_quota_rules(self) -> dict[str, float]:
        """Those that are not empty."""
        numbers = {key: getattr(self, key).given for key in QUOTA_RULES}
        return {key: number for key, number in numbers.items() if not math.isnan(number)}

    def restore_orders(self, nudge: Nudge) -> None:
        """For a kind whose live checks hold the law's biomasses in order."""
        moved = {key: nudge[cell].item() for key, cell in self.parameters.items()}
        for order in _broken_orders(self, moved):
            lower, upper = order.values(moved, math.exp)
            nudge[self.parameters[order.key]] *= 0.9 * upper / lower


LawT = TypeVar("LawT", bound=Law)


def law_sections(declared: type[LawT], *, help: str) -> fields.Sections[LawT]:
    """The field for the tables [[law]]. Its attribute must be `law`."""
    return fields.Sections(
        declared, help=help, most=MOST_LAWS, prefix=lambda place: prefix_of(LETTERS[place]), shown_by="type"
    )
