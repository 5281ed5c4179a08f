"""Who has made a proposal. What each proposes is read by the assumptions."""

from collections.abc import Sequence
from typing import Any

from fishsheets.builder import Axis
from fishsheets.errors import Faults
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import ExtractedInput, KeyHelp, Source, WorkbookReader, forms
from fishsheets.templates.framework.by_name import names_on, place_of
from fishsheets.templates.framework.source import FAULTY, nearest

from .assumptions import Assumption, CaseKeys, proposals_in

_MOST_PROPOSALS = 12


def _assumptions_of(inputs: fields.Inputs) -> list[Assumption]:
    return [field for field in inputs.fields() if isinstance(field, Assumption)]


class Proposers(fields.Field[Axis | None]):
    """The parties that have a table [[proposal]], or None."""

    def keys(self) -> Sequence[str]:
        return ["proposal"]

    def manual(self) -> Sequence[KeyHelp]:
        meaning = (
            f"One party's own assumptions; up to {_MOST_PROPOSALS} parties. It may set `fishing_mortality`, and any "
            "key above from `index` to `weights`."
        )
        return [
            KeyHelp("[[proposal]]", "", "", meaning),
            fields.key_help("proposal.party", forms.TEXT, fields.REQUIRED, "Whose it is."),
        ]

    def read(self, source: Source, inputs: Any) -> Axis | None:
        given = source.keys.get("proposal", [])
        if given is FAULTY:
            raise fields.AlreadyReportedError
        if not isinstance(given, list) or not all(isinstance(keys, dict) for keys in given):
            raise source.refusal("proposal", "the keys of each go under a line [[proposal]], with double brackets")
        if len(given) > _MOST_PROPOSALS:
            raise source.refusal("proposal", f"there are {len(given)}, and the limit is {_MOST_PROPOSALS}")
        proposers: list[str] = []

        def add_party(proposal: CaseKeys) -> None:
            own = proposal.source
            if "party" not in own.keys and nearest("party", map(str.lower, own.keys)) is not None:
                raise fields.AlreadyReportedError  # as a misspelt key
            name = fields.read_key(own, "party", forms.TEXT, fields.REQUIRED)
            parties = names_on(inputs.parties)
            party = parties[place_of(own, "party", name, parties, "party")]
            if party in proposers:
                raise own.refusal("party", f"{party} has made a proposal already")
            proposers.append(party)

        fields.read_each(add_party, proposals_in(source))
        return Axis("Proposal of", proposers) if proposers else None

    def verify(self, source: Source, inputs: Any) -> None:
        known = ["party", *(assumption.attribute for assumption in _assumptions_of(inputs))]
        with Faults() as faults:
            for proposal in proposals_in(source):
                for key in proposal.source.keys:
                    if key not in known:
                        faults.add(inputs.refusal_of_unknown(proposal.source, key, known))

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Axis | None:
        if "proposed_key_weights" not in workbook:
            return None
        return Axis("Proposal of", workbook.names("proposed_key_weights"))

    def extract(self, extracted: ExtractedInput, inputs: Any) -> None:
        proposers = inputs.value_of(self)
        if proposers is None:
            return
        proposals = [{"party": party} for party in proposers.labels]
        for assumption in _assumptions_of(inputs):
            for place, keys in enumerate(proposals):
                keys[assumption.attribute] = assumption.as_written(inputs, place)
        extracted.keys["proposal"] = proposals
