"""Which of the reference's values each table for sharing must have."""

from numpy.typing import ArrayLike

from fishsheets.evaluator.reference import negotiation
from fishsheets.evaluator.reference.zonal import Stock
from fishsheets.templates.framework import Expected, WorkbookReader, names_on

from .inputs import ScaleAtGivenStock, SharingInputs, TacInputs
from .reading.assumptions import AS_THE_BASIS
from .reading.shared_out import KEEPS_IT

_POINTS_MARGIN = 2e-9  # the sheet rounds a move to nine decimals, so that equal shares give exactly 0


def expect_sharing(
    inputs: SharingInputs,
    workbook: WorkbookReader,
    stock: Stock | None,
    *,
    fishing_mortality: float = 0.0,
    tac: float | None = None,
    spawning_stock: float | None = None,
) -> dict[str, Expected]:
    """`stock` and F are the attachment's. `tac` and `spawning_stock` are for a workbook that computes them."""
    basis, proposals = _positions(inputs, fishing_mortality)
    terms = negotiation.Terms(
        attachment=_attachment(inputs, stock),
        survey=_survey(inputs),
        catch=_catch(inputs),
        scale=_scale(inputs, spawning_stock),
        current=None if inputs.current is None else inputs.current.current_shares.given,
        credit=_credit(inputs),
        phase_in=_phase_in(inputs),
    )
    tables = _on_the_basis(inputs, workbook, terms, basis)
    offered = negotiation.side_by_side(terms, basis, list(proposals.values()))
    if negotiation.lacks_shares(offered) and not workbook.is_nudged:
        negotiation.require_shares(terms, basis, proposals)  # the sheet's own check cannot say whose, or which key
    own_rows = negotiation.rows_of_own_claims(terms, names_on(inputs.parties), list(proposals))

    expected: dict[str, Expected] = {}
    if proposals:
        expected |= _claims(workbook, "share", negotiation.claims(offered, own_rows, 1.0))
        topics = [[each.name for each in quantities] for quantities in inputs.topics.values()]
        moves = negotiation.moves(terms, basis, list(proposals.values()), topics)
        moved = {"assumption_move": moves, "largest_move": negotiation.largest_moves(moves)}
        expected |= workbook.expecting(moved, margin=_POINTS_MARGIN)
    tonnes = inputs.tonnes
    if tonnes is not None:
        set_asides: ArrayLike = 0.0 if tonnes.set_asides is None else tonnes.set_asides.given
        if isinstance(tonnes, TacInputs):
            to_share = negotiation.left_to_share(tonnes.tac.given, set_asides)
        else:
            assert tac is not None
            to_share = negotiation.left_to_share(tac, set_asides, may_be_closed=True)
        quotas = negotiation.quotas_of(offered, to_share, tonnes.quota_unit.given)
        if inputs.current is None:
            tables["quota"] = quotas[0]
        else:
            tables |= {"current_quota": quotas[0], "quota": quotas[1], "quota_gain": negotiation.gain(quotas)}
        if proposals:
            expected |= _claims(workbook, "quota", negotiation.claims(quotas, own_rows, to_share))
    return expected | workbook.expecting(tables)


def _on_the_basis(
    inputs: SharingInputs, workbook: WorkbookReader, terms: negotiation.Terms, basis: negotiation.Position
) -> dict[str, ArrayLike]:
    keys = negotiation.keys(terms, basis)
    tables: dict[str, ArrayLike] = {"key_shares": keys.shares.T, "party_share": negotiation.shares(terms, basis)}
    if inputs.credit is not None:
        tables |= {f"{key}_credited_share": shares for key, shares in keys.credited.items()}
        tables |= {f"{key}_zone_share": shares for key, shares in keys.by_zone.items()}
    if inputs.phase_in is not None:
        tables["phase_in_share"] = negotiation.path_of_phase_in(terms, basis, workbook.label_numbers("phase_in_share"))
    for key, series in terms.series.items():
        yearly = negotiation.by_year(key, series, basis)
        tables[f"{key}_share_by_year"] = yearly.shares
        tables[f"{key}_lowest_share"] = yearly.lowest
        tables[f"{key}_highest_share"] = yearly.highest
        if series.ages is not None:
            tables["survey_share_by_age"] = yearly.by_age
    return tables


def _claims(workbook: WorkbookReader, name: str, claims: negotiation.Claims) -> dict[str, Expected]:
    expected = workbook.expecting({f"proposal_{name}": claims.offered.T, f"claimed_{name}": claims.own})
    return expected | workbook.expecting({f"excess_{name}": claims.excess}, margin=claims.rounding_of_excess)


def _positions(
    inputs: SharingInputs, fishing_mortality: float
) -> tuple[negotiation.Position, dict[str, negotiation.Position]]:
    """The basis, and the proposals by party."""
    quantities = [each for topic in inputs.topics.values() for each in topic]
    basis = {each.name: fishing_mortality if each.basis is None else each.basis.given for each in quantities}
    proposals: dict[str, negotiation.Position] = {}
    for place, party in enumerate([] if inputs.proposers is None else names_on(inputs.proposers)):
        own = {each.name: each.given_in(place) for each in quantities}
        proposals[party] = {name: value for name, value in own.items() if str(value) != AS_THE_BASIS}
    return basis, proposals


def _attachment(inputs: SharingInputs, stock: Stock | None) -> negotiation.Stages | None:
    given = inputs.attachment
    if given is None or stock is None:
        return None
    return negotiation.Stages(
        stock=stock,
        ages=given.ages,
        distribution=given.distribution.given,
        stage_weight=given.stage_weight.given,
        own=None if given.own_stage is None else given.own_stage.given,
        zone_weights=1.0 if inputs.by_step is None else inputs.by_step.step_zone_weights.given,
    )


def _survey(inputs: SharingInputs) -> negotiation.Series | None:
    survey = inputs.survey
    if survey is None:
        return None
    return negotiation.Series(
        amounts=survey.biomass.given.reshape(len(survey.years), -1, len(inputs.zones)),
        years=survey.years.labels,
        ages=None if survey.ages is None else survey.ages.labels,
        age_weights=1.0 if survey.survey_age_weights is None else survey.survey_age_weights.given,
    )


def _catch(inputs: SharingInputs) -> negotiation.Series | None:
    catch = inputs.catch
    if catch is None:
        return None
    return negotiation.Series(
        amounts=catch.catches.given.reshape(len(catch.years), 1, len(catch.holders)),
        years=catch.years.labels,
        year_weights=catch.catch_year_weights.given,
        is_by_zone=catch.is_by_zone,
    )


def _scale(inputs: SharingInputs, spawning_stock: float | None) -> negotiation.Scale | None:
    scale = inputs.sliding_scale
    if scale is None:
        return None
    if isinstance(scale, ScaleAtGivenStock):
        spawning_stock = scale.spawning_stock.given
    assert spawning_stock is not None
    is_linear = scale.method.given == "linear"
    return negotiation.Scale(spawning_stock, scale.breakpoints.given, scale.shares.given, is_linear=is_linear)


def _credit(inputs: SharingInputs) -> negotiation.Credit | None:
    credit = inputs.credit
    if credit is None:
        return None
    takes_part = [fate == KEEPS_IT for fate in credit.shared_out.given]
    return negotiation.Credit(credit.zone_credit_to_party.given, takes_part, names_on(inputs.zones))


def _phase_in(inputs: SharingInputs) -> negotiation.PhaseIn | None:
    given = inputs.phase_in
    if given is None:
        return None
    return negotiation.PhaseIn(given.weights.given, given.start.given, given.years.given, given.year.given)
