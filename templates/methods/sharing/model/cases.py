"""The cases that are worked out: the basis, each proposal, and each topic of a proposal alone."""

import re

from fishsheets.builder import Axis, Expression, Index, Table, is_number, where
from fishsheets.templates.framework import Calculation, names_on
from fishsheets.templates.methods.attachment.model import Attachment
from fishsheets.templates.methods.sharing.inputs import SharingInputs
from fishsheets.templates.methods.sharing.reading.assumptions import (
    AS_THE_BASIS,
    IN_ORDER,
    Assumed,
    Quantity,
    in_a_sentence,
)

BASIS = "Basis"


def proposal_of(party: str) -> str:
    return f"Proposal of {party}"


def _alone(party: str, topic: str) -> str:
    return f"{party}: only {in_a_sentence(topic)}"


class Cases:
    """A formula that asks this for an assumption, as in `cases.value(inputs.weights)`, is worked for each case."""

    def __init__(self, inputs: SharingInputs, calculation: Calculation, attachment: Attachment | None) -> None:
        parties = [] if inputs.proposers is None else names_on(inputs.proposers)
        one_at_a_time = [_alone(party, topic) for party in parties for topic in inputs.topics]
        self.axis = Axis("Case", [BASIS, *map(proposal_of, parties), *one_at_a_time])
        self.basis = self.axis[0]
        self.positions = self.axis[: 1 + len(parties)]  # the basis and the whole proposals
        self._grid = calculation.step("sharing: cases").grid(self.axis)
        self._flags: dict[str, Table] = {}
        self._values: dict[str, Table] = {}
        for topic, assumed in inputs.topics.items():
            for quantity in assumed:
                self._values[quantity.name] = self._in_each_case(quantity, topic, attachment)

        periods = {"Ages": inputs.ages, "Survey period": inputs.survey_period, "Catch period": inputs.catch_period}
        for title, period in periods.items():
            if period:
                first, last = self.ends(period)
                calculation.check(f"{title} {IN_ORDER}", (first > last).sum(self.positions))

    def alone(self, party: str, topic: str) -> Index:
        return self.axis.at(_alone(party, topic))

    def value(self, assumed: Assumed) -> Table:
        (quantity,) = assumed
        return self._values[quantity.name]

    def ends(self, period: Assumed) -> list[Table]:
        """The first and the last."""
        return [self._values[end.name] for end in period]

    def includes(self, period: Assumed, year_or_age: Expression) -> Expression:
        first, last = self.ends(period)
        return (year_or_age >= first) & (year_or_age <= last)

    def picks(self, assumed: Assumed, option: str) -> Expression:
        """Whether a case has this option. A column of its own keeps the text out of the many formulas that ask."""
        picked = self.value(assumed)
        flag = f"{picked.name}_is_{re.sub('[^a-z]+', '_', option.lower()).strip('_')}"
        if flag not in self._flags:
            self._flags[flag] = self._grid.working(flag, f"1 if {option}", where(picked.equals(option), 1, 0))
        return self._flags[flag] > 0

    def _in_each_case(self, quantity: Quantity, topic: str, attachment: Attachment | None) -> Table:
        basis: Table | None = quantity.basis
        if basis is None:
            assert attachment is not None
            basis = attachment.fishing_mortality
        columns = basis.rows[0] if basis.rows else None
        table = self._grid.working(f"case_{quantity.name}", quantity.title, columns=columns, format=basis.format)
        table[self.axis] = basis
        if quantity.proposed is None:
            return table
        (proposers,) = quantity.proposed.rows
        is_from_a_list = basis.allowed is not None and bool(basis.allowed.choices)
        for party in names_on(proposers):
            own = quantity.proposed[proposers.at(party)]
            is_own = own.differs_from(AS_THE_BASIS) if is_from_a_list else is_number(own)
            whole_proposal = self.axis.at(proposal_of(party))
            table[whole_proposal] = where(is_own, own, basis)
            table[self.alone(party, topic)] = table[whole_proposal]
        return table
