"""What the parties may disagree on. Each is one key, which the basis and every proposal may set."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishsheets.builder import Allowed, Axis, Cells, Grid, Table
from fishsheets.errors import FishsheetsError
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import (
    NOT_NEGATIVE,
    REQUIRED,
    ExtractedInput,
    Given,
    KeyHelp,
    Nudge,
    Numbers,
    Source,
    WorkbookReader,
    forms,
    or_empty,
    read_key,
    with_given,
)
from fishsheets.templates.framework.by_name import AMOUNTS_BY_NAME, in_order_of, names_on, place_of, without_gaps
from fishsheets.templates.framework.source import Within

AS_THE_BASIS = "As the basis"
IN_ORDER = "(sheets Basis and Proposals): the first must not be after the last."  # after a period's title
YEAR_OR_AGE = Allowed(at_least=0, at_most=9999)
_LEFT_TO_THE_BASIS = 0.3  # the part of the proposals' cells that a nudge empties


@dataclass(frozen=True)
class Quantity:
    """An empty cell of a proposal, or AS_THE_BASIS, leaves it as it is in the basis."""

    name: str
    title: str
    basis: Given[Any] | None  # None for F, whose cell is the attachment's
    proposed: Given[Any] | None  # with a row for each proposal, if there is any

    def given_in(self, proposal: int | None) -> Any:
        """What was typed for a proposal, or with None for the basis."""
        if proposal is None:
            return None if self.basis is None else self.basis.given
        assert self.proposed is not None
        return self.proposed.given[proposal]


# The value of an assumption: one quantity, the two ends of a period, or none if it has no evidence to bear on.
Assumed = list[Quantity]


@dataclass(frozen=True)
class Needs:
    """The evidence that an assumption bears on."""

    keys: str  # in words
    is_given: Callable[[Any], bool]


_NOTHING = Needs("", lambda inputs: True)


@dataclass(frozen=True)
class CaseKeys:
    """Where in the TOML file the keys of the basis stand, or those of one proposal."""

    source: Source
    proposal: int | None  # its place, counted from 0


def proposals_in(source: Source) -> list[CaseKeys]:
    given = source.keys.get("proposal", [])
    if not isinstance(given, list):
        return []
    return [
        CaseKeys(Within(source, f"proposal.{place}", keys), place)
        for place, keys in enumerate(given)
        if isinstance(keys, dict)
    ]


def in_a_sentence(title: str) -> str:
    return title.lower() if len(title) > 1 else title


class Assumption(fields.Field[Assumed]):
    """A number, or with an `axis` one for each of its labels."""

    form: forms.Form[Any]
    allowed: Allowed = NOT_NEGATIVE

    def __init__(
        self,
        cells: Mapping[str, str],
        *,
        axis: Callable[[Any], Axis] | None = None,
        needs: Needs = _NOTHING,
        hint: str = "",
        help: str = "",
    ) -> None:
        """`cells` has each quantity's title by its defined name, and `hint` stands beside the first."""
        self.cells = cells
        self._axis = axis
        self._needs = needs
        self._hint = hint
        self._help = help

    def manual(self) -> Sequence[KeyHelp]:
        return [fields.key_help(self.attribute, self.form, None, self._help)]

    def read(self, source: Source, inputs: Any) -> Assumed:
        cases = [CaseKeys(source, None), *proposals_in(source)]
        if not self._needs.is_given(inputs):
            fields.read_each(lambda case: self._refuse_if_given(case, inputs), cases)
            return []
        basis, *proposed = fields.read_each(lambda case: self.values_in(case, inputs), cases)
        return [
            self._quantity(inputs, name, basis[place], [values[place] for values in proposed])
            for place, name in enumerate(self.cells)
        ]

    def verify(self, source: Source, inputs: Any) -> None:
        """So that a value of the wrong form is told even if the evidence that it bears on has a fault."""
        cases = [CaseKeys(source, None), *proposals_in(source)]
        if not self.keys():
            del cases[0]  # the basis's key of this name is another field's
        fields.read_each(lambda case: read_key(case.source, self.attribute, self.form, None), cases)

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Assumed:
        if not self._needs.is_given(inputs):
            return []
        basis = [self.saved_basis(workbook, inputs, name) for name in self.cells]
        saved: list[Any] = [
            [] if inputs.proposers is None else self.saved_proposals(workbook, inputs, f"proposed_{name}")
            for name in self.cells
        ]
        by_keys = [self.completed(own, basis) for own in zip(*saved, strict=True)]
        assumed = []
        for place, name in enumerate(self.cells):
            each = self._quantity(inputs, name, basis[place], [values[place] for values in by_keys])
            if each.proposed is not None:
                each.proposed.given = saved[place]
            assumed.append(each)
        return assumed

    def extract(self, extracted: ExtractedInput, inputs: Any) -> None:
        extracted.keys[self.attribute] = self.as_written(inputs, None)

    def refusal_of_cell(self, inputs: Any, name: str, row: int, cause: str) -> FishsheetsError | None:
        source: Source = inputs.source
        for quantity in inputs.value_of(self):
            if quantity.basis is not None and quantity.basis.name == name:
                return source.refusal(self.attribute, cause)
            if quantity.proposed is not None and quantity.proposed.name == name:
                return proposals_in(source)[row].source.refusal(self.attribute, cause)
        return None

    def as_written(self, inputs: Any, proposal: int | None) -> Any:
        """The key's value in the basis or in a proposal, or None to leave it out."""
        assumed = inputs.value_of(self)
        if not assumed:
            return None
        basis = [quantity.given_in(None) for quantity in assumed]
        own = [quantity.given_in(proposal) for quantity in assumed]
        return self.key_from(inputs, self.completed(own, basis))

    def nudge(self, nudge: Nudge, inputs: Any) -> None:
        for quantity in inputs.value_of(self):
            if quantity.proposed is not None and quantity.proposed in nudge:
                moved = nudge[quantity.proposed]
                moved[nudge.random.random(moved.shape) < _LEFT_TO_THE_BASIS] = np.nan

    def values_in(self, case: CaseKeys, inputs: Any) -> Sequence[Any]:
        """One for each quantity, whether or not the key is given."""
        raise NotImplementedError

    def key_from(self, inputs: Any, own: Sequence[Any]) -> Any:
        """The reverse of `values_in`."""
        raise NotImplementedError

    def completed(self, own: Sequence[Any], basis: Sequence[Any]) -> Sequence[Any]:
        """A proposal's values as its key can hold them. `extract` writes what differs among the edited cells."""
        return own

    def saved_basis(self, workbook: WorkbookReader, inputs: Any, name: str) -> Any:
        numbers = workbook.line(name, may_be_empty=False)
        return float(numbers[0]) if self._axis is None else numbers

    def saved_proposals(self, workbook: WorkbookReader, inputs: Any, name: str) -> Any:
        return workbook.line(name) if self._axis is None else workbook.grid(name)

    def basis_cells(self, inputs: Any, name: str, title: str, value: Any, hint: str) -> Table | None:
        holder = Cells() if self._axis is None else Grid((self._axis(inputs),))
        return holder.input(name, title, value, self.allowed, unit=hint)

    def proposed_cells(self, inputs: Any, name: str, title: str, values: Any) -> Table:
        columns = None if self._axis is None else self._axis(inputs)
        return Grid((inputs.proposers,)).input(name, title, values, or_empty(self.allowed), columns=columns)

    def _quantity(self, inputs: Any, name: str, basis: Any, proposed: Any) -> Quantity:
        title = self.cells[name]
        is_first = name == next(iter(self.cells))
        basis_cells = self.basis_cells(inputs, name, title, basis, self._hint if is_first else "")
        quantity = Quantity(name, title, None if basis_cells is None else with_given(basis_cells, basis), None)
        if inputs.proposers is None:
            return quantity
        proposed_cells = self.proposed_cells(inputs, f"proposed_{name}", f"Proposed {in_a_sentence(title)}", proposed)
        return replace(quantity, proposed=with_given(proposed_cells, proposed))

    def _refuse_if_given(self, case: CaseKeys, inputs: Any) -> None:
        if self.attribute in case.source.keys and (case.proposal is not None or self.keys()):
            needs = self._needs.keys.format(attachment=inputs.attachment_key)
            raise case.source.refusal(self.attribute, f"it has no meaning without {needs}")


class ProposedF(Assumption):
    """The basis has no key or cell here, since its F is the attachment's."""

    form = forms.number_within(NOT_NEGATIVE)

    def manual(self) -> Sequence[KeyHelp]:
        return []

    def extract(self, extracted: ExtractedInput, inputs: Any) -> None:
        pass

    def values_in(self, case: CaseKeys, inputs: Any) -> Sequence[float]:
        if case.proposal is None:
            return [math.nan]
        return [read_key(case.source, self.attribute, self.form, math.nan)]

    def key_from(self, inputs: Any, own: Sequence[float]) -> float | None:
        return None if math.isnan(own[0]) else own[0]

    def saved_basis(self, workbook: WorkbookReader, inputs: Any, name: str) -> None:
        return None

    def basis_cells(self, inputs: Any, name: str, title: str, value: Any, hint: str) -> None:
        return None


class Pick(Assumption):
    """One of a list, and by default its first."""

    form = forms.TEXT

    def __init__(
        self, cells: Mapping[str, str], options: Callable[[Any], Sequence[str]], *, remedy: str = "", **others: Any
    ) -> None:
        """`remedy` says how an option that is lacking can be had."""
        super().__init__(cells, **others)
        self._options = options
        self._remedy = remedy

    def values_in(self, case: CaseKeys, inputs: Any) -> Sequence[str]:
        if self.attribute not in case.source.keys:
            return [self._options(inputs)[0] if case.proposal is None else AS_THE_BASIS]
        name = read_key(case.source, self.attribute, self.form, REQUIRED)
        options = self._options(inputs)
        return [options[place_of(case.source, self.attribute, name, options, self.attribute, self._remedy)]]

    def key_from(self, inputs: Any, own: Sequence[str]) -> str | None:
        return None if own[0] == AS_THE_BASIS else own[0]

    def saved_basis(self, workbook: WorkbookReader, inputs: Any, name: str) -> str:
        return workbook.choice(name, self._options(inputs))

    def saved_proposals(self, workbook: WorkbookReader, inputs: Any, name: str) -> list[str]:
        return workbook.picked(name, (AS_THE_BASIS, *self._options(inputs)))

    def basis_cells(self, inputs: Any, name: str, title: str, value: str, hint: str) -> Table:
        return Cells().choice(name, title, value, self._options(inputs), hint)

    def proposed_cells(self, inputs: Any, name: str, title: str, values: Sequence[str]) -> Table:
        return Grid((inputs.proposers,)).choice(name, title, values, (AS_THE_BASIS, *self._options(inputs)))


class Period(Assumption):
    """The first and the last of some years or ages, and by default all."""

    form = forms.pair_of(forms.number_within(YEAR_OR_AGE))
    allowed = YEAR_OR_AGE

    def __init__(self, cells: Mapping[str, str], labels: Callable[[Any], Sequence[int]], **others: Any) -> None:
        super().__init__(cells, **others)
        self._labels = labels

    def manual(self) -> Sequence[KeyHelp]:
        return [replace(row, value="`[first, last]`") for row in super().manual()]

    def values_in(self, case: CaseKeys, inputs: Any) -> Sequence[float]:
        if self.attribute not in case.source.keys:
            if case.proposal is not None:
                return [math.nan, math.nan]
            labels = self._labels(inputs)
            return [labels[0], labels[-1]]
        first, last = read_key(case.source, self.attribute, self.form, REQUIRED)
        if first > last:
            cause = f"the first, {first:g}, is after the last; write [{last:g}, {first:g}]"
            raise case.source.refusal(self.attribute, cause)
        return [first, last]

    def key_from(self, inputs: Any, own: Sequence[float]) -> list[float] | None:
        if np.isnan(own).all():
            return None
        return [end if end % 1 else int(end) for end in np.nan_to_num(own).tolist()]

    def completed(self, own: Sequence[float], basis: Sequence[float]) -> Sequence[float]:
        return list(_whole_or_empty(own, basis))

    def nudge(self, nudge: Nudge, inputs: Any) -> None:
        """The ends come from either side of the middle, so that any first goes with any last."""
        ends = inputs.value_of(self)
        if not ends:
            return
        labels = self._labels(inputs)
        middle = (len(labels) - 1) // 2
        for end, choices in zip(ends, (labels[: middle + 1], labels[middle:]), strict=True):
            for cells in (end.basis, end.proposed):
                if cells is not None:
                    nudge[cells] = nudge.random.choice(choices, nudge[cells].shape)
        super().nudge(nudge, inputs)


class ZoneWeights(Assumption):
    """A zone that is left out has 1 in the basis, and in a proposal what it has in the basis."""

    form = AMOUNTS_BY_NAME

    def values_in(self, case: CaseKeys, inputs: Any) -> Sequence[Numbers]:
        given = read_key(case.source, self.attribute, self.form, {})
        otherwise = 1 if case.proposal is None else math.nan
        zones = names_on(inputs.zones)
        return [in_order_of(zones, given, case.source, self.attribute, word="zone", otherwise=otherwise)]

    def key_from(self, inputs: Any, own: Sequence[Numbers]) -> dict[str, float] | None:
        return without_gaps(names_on(inputs.zones), own[0]) or None


class KeyWeights(Assumption):
    """Once any is given, a key that is left out has none."""

    form = AMOUNTS_BY_NAME

    def values_in(self, case: CaseKeys, inputs: Any) -> Sequence[Numbers]:
        keys = inputs.keys_with_data
        if self.attribute in case.source.keys:
            given = read_key(case.source, self.attribute, self.form, REQUIRED)
            weights = in_order_of(keys, given, case.source, self.attribute, word="key with data", otherwise=0)
            if not weights.any():
                raise case.source.refusal(self.attribute, "at least one key needs a weight above 0")
            return [weights]
        if case.proposal is not None:
            return [np.full(len(keys), math.nan)]
        return [np.array([key != "current" or len(keys) == 1 for key in keys], float)]

    def key_from(self, inputs: Any, own: Sequence[Numbers]) -> dict[str, float] | None:
        return without_gaps(inputs.keys_with_data, own[0]) or None

    def completed(self, own: Sequence[Numbers], basis: Sequence[Numbers]) -> Sequence[Numbers]:
        return [_whole_or_empty(own[0], basis[0])]


def _whole_or_empty(own: ArrayLike, basis: ArrayLike) -> Numbers:
    """For a key that takes all its numbers or none. The gaps are filled from the basis, as the sheet does."""
    is_empty = np.isnan(own)
    return np.where(is_empty & ~is_empty.all(), basis, own)
