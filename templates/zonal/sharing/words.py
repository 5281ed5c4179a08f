"""What the sheets for sharing say to their reader."""

from collections.abc import Sequence
from typing import NamedTuple

from fishsheets.builder import Expression

SUBTITLE = "How the stock would be shared, by each key and under each party's assumptions."
NEGOTIATION = "Each party's proposal beside the others, and the assumptions that set them apart."
SHARES = "Each party's share by each key, and by the blend of keys that is the basis."
PHASE_IN = "The weights of the keys move in equal steps from those at the start to those of the basis."
SURVEY_AGES = "Pooled over the years that count on the basis."
BASIS = "The common starting point. Change the yellow cells."
PROPOSALS = 'A party fills in its own rows. An empty cell, or "As the basis", keeps the value of the basis.'
PARTIES = "Each zone is credited to one party, or split among several. Change the yellow cells."
STAGES = "What part of each step belongs to a stage. The stage that counts is picked on the sheet Basis."
SCALE = "Shares that move with the size of the stock. Change the yellow cells."
CASES = "The basis, each proposal, and the basis with one assumption of a proposal at a time."
KEYS_BY_CASE = "From amounts by zone to each party's share."
ATTACHMENT_BY_CASE = "Hamre's calculation with each case's F, index and stage."
ROUNDING = "Each party gets its whole units, and those left over go to the largest remainders."

BASIS_CASE = "Basis"
UNSURVEYED = "unsurveyed"
OUTSIDE, IN_PART, NOTHING_THERE = "No: not in the period", "No: surveyed in part", "No: nothing found"
CLAIMS_FIT = "The parties' claims add to 100%."
CLAIMS_UNDEFINED = "A proposal gives weight to a key that has no data, so the claims cannot be added up."

FIELDS = {
    "fishing_mortality": "F",
    "index": "Index",
    "stage": "Stage",
    "first_age": "First age",
    "last_age": "Last age",
    "zone_weights": "Zone weight",
    "survey_from": "First survey year",
    "survey_to": "Last survey year",
    "catch_from": "First catch year",
    "catch_to": "Last catch year",
    "averaging": "Averaging",
    "key_weights": "Weight of the key",
}
SPAN_TITLES = {"ages": "Ages", "survey_period": "Survey period", "catch_period": "Catch period"}
PROPOSAL_GROUPS = {
    **dict.fromkeys(("fishing_mortality", "index", "stage", "first_age", "last_age"), "Which fish count"),
    **dict.fromkeys(("survey_from", "survey_to", "catch_from", "catch_to", "averaging"), "Which years count"),
    "zone_weights": "How much each zone counts in the attachment",
    "key_weights": "The blend",
}
HINTS = {
    "index": "(eq.) is by Hamre's equation",
    "stage": "Which fish the attachment counts",
    "first_age": "In the attachment and the surveys",
    "averaging": "Pooled: large years count for more",
    "phase_in_start": "The last year with the weights of the start",
    "scale_method": "Step: the last row reached. Linear: interpolated.",
}

CURRENT_ADDS_UP = "The current shares (sheet Basis) must add to 100."
CREDIT_ADDS_UP = "The credit of each zone (sheet Parties) must add to 100."
SCALE_ADDS_UP = "Each row of the sliding scale (sheet Scale) must add to 100."
SCALE_RISES = "The spawning stock must rise from row to row of the sliding scale (sheet Scale)."
SET_ASIDES_FIT = "The set-asides (sheet Basis) must not exceed the TAC."
WHOLE_UNITS = "What is left to share (sheet Basis) must be a whole number of the quotas' unit."
QUOTAS_ADD_UP = "The quotas must add up to what is left to share."
FIRST_WEIGHTS = "Some key must have a weight at the start of the phase-in (sheet Basis)."
KEYS_HAVE_DATA = "The basis and each proposal must give weight to some key, and only to keys that have data for them."

PARTIES_NOTES = (
    "Disputed waters can be split among those who claim them, or credited to a row of their own for now.\n"
    '"Shared out" divides a row\'s share among the others, in proportion to theirs. '
    "The sheet Shares shows it before and after."
)
STAGES_NOTES = (
    "Spawners are the mature part of a step, and juveniles the rest. The fishable part is the selection."
    " Your own stage is any part from 0 to 1, such as 1 in the spawning season only. "
    "A plus group counts as its first age."
)
ROUNDING_NOTES = "Remainders that agree to six decimals are a tie, which goes to the party listed first."
NEGOTIATION_NOTES = (
    "A party's own claim is its share under its own proposal, or on the basis if it has made none. A move is what one "
    "assumption of one proposal does when all else stays as in the basis; the table has the largest of all proposals."
)
PHASED = " The weights are those at the end of the phase-in; the shares are those of the year on the sheet Basis."
_KEY_NOTES = {
    "attachment": "Attachment: where a year class is over its life, by the index and the stage on the sheet Basis.",
    "survey": "Survey: where the surveys found the stock, in the years in which every zone was surveyed.",
    "catch": "Catch: who caught the stock, or where, in the reference period.",
    "scale": "Sliding scale: the shares set down for the present size of the stock.",
    "current": "Current: the shares in force.",
}


class Observed(NamedTuple):
    sheet: str
    input_title: str
    input_purpose: str
    amounts: str
    weights_name: str
    weights_title: str
    workings_title: str
    workings_purpose: str
    results_sheet: str
    results_title: str
    results_purpose: str
    share_of: str
    notes: str


OBSERVED = {
    "survey": Observed(
        "Surveys",
        "Inputs: what the surveys found",
        "An empty cell means unsurveyed; 0 means surveyed and nothing found.",
        "Survey biomass",
        "survey_age_weights",
        "Weight of the age",
        "The surveys in each case",
        "Which years and ages count, and for how much.",
        "Survey shares",
        "Where the surveys found the stock",
        "Each zone's share of the biomass, year by year, in the ages of the basis.",
        "Share of the biomass",
        "If one zone was not surveyed, no zone's share of that year is known, so the whole year is left out.",
    ),
    "catch": Observed(
        "Catches",
        "Inputs: past catches",
        "An empty cell means no catch. A weight of 0 leaves a year out.",
        "Catch",
        "catch_year_weights",
        "Weight of the year",
        "The catches in each case",
        "Which years count, and for how much.",
        "Catch shares",
        "Shares of the catch",
        "Year by year. The reference period is chosen on the sheet Basis.",
        "Share of the catch",
        "A year with a weight of 0 is not in the period.",
    ),
}


def proposal_of(party: str) -> str:
    return f"Proposal of {party}"


def alone(party: str, assumption: str) -> str:
    return f"{party}: only {in_a_sentence(assumption)}"


def in_a_sentence(title: str) -> str:
    return title.lower() if len(title) > 1 else title


def in_order(key: str) -> str:
    return f"{SPAN_TITLES[key]} (sheets Basis and Proposals): the first must not be after the last."


def tonnes_to_share(tonnes: Expression) -> tuple[str | Expression, ...]:
    return "The quotas add up to ", tonnes, " t: the TAC, less any set-asides."


def claims(
    total: Expression, points: Expression, tonnes: Expression | None, way: Expression
) -> tuple[str | Expression, ...]:
    in_tonnes = () if tonnes is None else (", or ", tonnes, " t,")
    return "The parties' claims add to ", total, "%: ", points, " points", *in_tonnes, " ", way, " than there is."


def key_notes(keys: Sequence[str], *, has_tonnes: bool) -> str:
    rounding = ["Quotas are rounded by largest remainder, and a tie goes to the party listed first."] * has_tonnes
    return "\n".join([*(_KEY_NOTES[key] for key in keys), *rounding])


def about(*, has_proposals: bool) -> dict[str, str]:
    first = "Read the sheet Negotiation, and enter your own position on the sheet Proposals. "
    return {
        "Start here": (
            f"{first if has_proposals else 'Read the sheet Shares. '}The common assumptions are the yellow "
            "cells on the sheet Basis. The line under a title turns red if an input is impossible."
        ),
        "Sharing": (
            "Each key gives the parties' shares from one kind of evidence, and the basis is a weighted mean of keys. "
            "Which keys and weights are fair is for the parties to agree; the workbook only works out what follows."
        ),
    }
