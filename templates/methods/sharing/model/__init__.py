"""From the evidence to each party's share and quota, on the basis and under each proposal."""

from dataclasses import dataclass

from fishsheets.builder import Expression, Table
from fishsheets.templates.framework import Calculation
from fishsheets.templates.methods.attachment.model import Attachment
from fishsheets.templates.methods.sharing.inputs import SharingInputs

from . import input_blocks
from .blend import Blend, blend_keys
from .cases import Cases
from .keys import credit_to_parties, shares_by_key
from .negotiation import claims, largest_moves
from .offers import Offers, set_side_by_side
from .scale import shares_on_the_scale
from .shares import shares_on_the_basis
from .tonnes import tonnes_to_share


@dataclass(frozen=True)
class Sharing:
    to_share: Table | None  # the TAC, less the set-asides
    cases: Cases
    blend: Blend
    offers: Offers


def share_stock(
    inputs: SharingInputs,
    calculation: Calculation,
    attachment: Attachment | None,
    *,
    tac: Expression | None = None,
    spawning_stock: Expression | None = None,
) -> Sharing:
    """`tac` and `spawning_stock` are for a workbook that computes them."""
    to_share = None if inputs.tonnes is None else tonnes_to_share(inputs.tonnes, calculation, tac)
    input_blocks.basis(inputs, calculation)
    input_blocks.proposals(inputs, calculation)
    credit_to_parties(inputs, calculation)
    input_blocks.stages(inputs, calculation, attachment)
    on_the_scale = shares_on_the_scale(inputs, calculation, spawning_stock)

    cases = Cases(inputs, calculation, attachment)
    keys = shares_by_key(inputs, calculation, cases, attachment, on_the_scale)
    blend = blend_keys(inputs, calculation, cases, keys)
    offers = set_side_by_side(inputs, calculation, cases, blend, to_share)
    if inputs.proposers is not None:
        claims(inputs, calculation, offers, to_share)
        largest_moves(inputs, calculation, cases, blend)
    shares_on_the_basis(inputs, calculation, cases, blend, offers, to_share)
    return Sharing(to_share, cases, blend, offers)
