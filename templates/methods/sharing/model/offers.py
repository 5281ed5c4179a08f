"""The current shares, the basis and the proposals side by side, as shares and as whole quotas."""

from dataclasses import dataclass

from fishsheets.builder import Axis, Format, Table, where
from fishsheets.templates.framework import Calculation
from fishsheets.templates.methods.attachment.model import SHARE, UNDEFINED, share_of
from fishsheets.templates.methods.sharing.inputs import KEY_TITLES, SharingInputs

from .blend import Blend
from .cases import Cases
from .tonnes import largest_remainder

FINE_SHARE = Format("0.00%", SHARE.width)


@dataclass(frozen=True)
class Offers:
    axis: Axis
    shares: Table
    quotas: Table | None


def set_side_by_side(
    inputs: SharingInputs, calculation: Calculation, cases: Cases, blend: Blend, to_share: Table | None
) -> Offers:
    in_force = [] if inputs.current is None else [KEY_TITLES["current"]]
    offers = Axis("Shares", [*in_force, *cases.positions.labels])
    grid = calculation.step("sharing: keys by case").grid(inputs.parties, "The shares that are set side by side")
    shares = grid.working("offered_share", "Share", columns=offers, format=Format("0.0000", SHARE.width))
    if inputs.current is not None:
        current = inputs.current.current_shares
        shares[offers[0]] = share_of(current, current.sum(inputs.parties))
    for label in cases.positions.labels:
        case = cases.axis.at(label)
        shares[offers.at(label)] = where(blend.is_defined[case] > 0, blend.share[case], UNDEFINED)
    if inputs.tonnes is None or to_share is None:
        return Offers(offers, shares, None)
    return Offers(offers, shares, largest_remainder(inputs.tonnes, calculation, shares, to_share))
