"""The cases that are worked out: the basis, each proposal, and each proposal's assumptions one at a time."""

import re

from fishsheets.builder import Axis, Expression, Index, Table, is_number, where

from . import words
from .inputs import Inputs
from .terms import AS_THE_BASIS, SPANS


class Cases:
    def __init__(self, inputs: Inputs) -> None:
        evidence, parties = inputs.terms.evidence, list(inputs.terms.proposals)
        alone = [words.alone(party, title) for party in parties for title in evidence.assumptions]
        self.axis = Axis("Case", [words.BASIS_CASE, *map(words.proposal_of, parties), *alone])
        self.basis, self.whole = self.axis[0], self.axis[: 1 + len(parties)]
        sheet = inputs.pages.add_long("Cases", "The assumptions of each case", words.CASES)
        self.grid = sheet.grid(self.axis)
        self.assumed: dict[str, Table] = {}
        self._flags: dict[tuple[str, str], Table] = {}
        for title, fields in evidence.assumptions.items():
            for field in fields:
                basis = inputs.basis[field]
                table = self.assumed[field] = self.grid.working(
                    f"case_{field}", words.FIELDS[field], columns=inputs.line_axes.get(field), format=basis.format
                )
                table[self.axis] = basis
                for party in parties if inputs.proposers else ():
                    assert inputs.proposers is not None
                    own = inputs.proposed[field][inputs.proposers.at(party)]
                    is_own = own.differs_from(AS_THE_BASIS) if field in evidence.options else is_number(own)
                    table[self.of(party)] = where(is_own, own, basis)
                    table[self.of(party, title)] = table[self.of(party)]
        for key in evidence.spans:
            first, last = (self.assumed[end] for end in SPANS[key])
            inputs.pages.book.check(words.in_order(key), (first > last).sum(self.whole))

    def picks(self, field: str, option: str) -> Expression:
        """Whether a case has this option. A column of its own keeps the text out of the many formulas that ask."""
        if (field, option) not in self._flags:
            name = f"case_{field}_is_{re.sub('[^a-z]+', '_', option.lower()).strip('_')}"
            self._flags[field, option] = self.grid.working(
                name, f"1 if {option}", where(self.assumed[field].equals(option), 1, 0)
            )
        return self._flags[field, option] > 0

    def of(self, party: str, assumption: str = "") -> Index:
        return self.axis.at(words.alone(party, assumption) if assumption else words.proposal_of(party))
