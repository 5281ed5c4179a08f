"""Number formats, each with the width that keeps its column clear of ###."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Format:
    code: str
    width: int = 9


GENERAL = Format("General")
PERCENT = Format("0.0%")


def decimals(places: int) -> Format:
    return Format("0." + "0" * places if places else "0")


def sized_for(typical: float, digits: int = 4) -> Format:
    """Shows a typical value to so many digits, with room for one a thousand times as large."""
    whole_digits = math.floor(math.log10(typical)) + 1 if typical > 0 else 1
    places = max(0, digits - whole_digits)
    if places > 8 or whole_digits > 12:
        return Format("0.000E+00", 11)
    largest = f"{-(10.0 ** (max(whole_digits, 1) + 2)):,.{places}f}"
    return Format("#,##" + decimals(places).code, max(GENERAL.width, len(largest)))
