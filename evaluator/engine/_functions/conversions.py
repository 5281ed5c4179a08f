"""A value of one type where another is wanted, and the order of values."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

from .._decimal_mark import MARK_WRITTEN, POINT, decimal_mark
from .._doubts import guess, note, presume
from .._floats import difference
from .._values import EMPTY, VALUE, ResultError, is_text, require, stop_at_error
from .typed_numbers import Unreadable, read_number

_LONGEST_PLAIN_NUMBER = 20  # characters; a longer one is written with an exponent
_TRUTH_VALUES = {"TRUE": True, "FALSE": False}
_BLANK_BESIDE: dict[type, Any] = {float: 0.0, str: "", bool: False}
_TYPE_ORDER = (float, str, bool)
# As Excel sorts them. Hyphens and apostrophes count only between texts that are otherwise alike.
_ALPHABET = ' !"#$%&()*,./:;?@[\\]^_`{|}~+<=>0123456789abcdefghijklmnopqrstuvwxyz'
_PLACE_IN_ALPHABET = {letter: place for place, letter in enumerate(_ALPHABET)}
_LAST_IN_NORDIC_ALPHABETS = "åäö"


def to_number(value: Any) -> float:
    if type(value) is float:
        return value
    stop_at_error(value)
    if not is_text(value):
        return 0.0 if value is EMPTY else float(value)
    number = read_number(value)
    if number is Unreadable.BY_LOCALE:
        guess(f"the text {value[:40]!r} as a number, which depends on the locale or on the day")
    if isinstance(number, Unreadable):
        raise ResultError(VALUE)
    return number


def to_truth(value: Any) -> bool:
    if not is_text(value):
        return to_number(value) != 0
    require(value.upper() in _TRUTH_VALUES, VALUE)
    return _TRUTH_VALUES[value.upper()]


def to_text(value: Any) -> str:
    if type(value) is str:
        return value
    stop_at_error(value)
    if type(value) is float:
        return number_as_text(value)
    return "" if value is EMPTY else str(value).upper()


def shown_digits(number: float) -> Decimal:
    """The 15 digits that a sheet shows, not the binary fraction under them."""
    return Decimal(f"{number + 0.0:.15g}")  # + 0.0 drops the sign of a zero


def number_as_text(number: float) -> str:
    text = format(shown_digits(number), "f")
    if len(text.lstrip("-")) > _LONGEST_PLAIN_NUMBER:
        text = re.sub(r"\.?0*E", "E", f"{number:.14E}")
    if POINT not in text:
        return text
    note(MARK_WRITTEN)
    return text.replace(POINT, decimal_mark())


def is_equal(left: Any, right: Any) -> bool:
    """Of values that are neither blank nor errors."""
    if type(left) is not type(right):
        return False
    if type(left) is float:
        return bool(difference(left, right) == 0)
    return bool(left.casefold() == right.casefold() if is_text(left) else left == right)


def beside(value: Any, other: Any) -> Any:
    """A blank is 0, "" or FALSE, according to what it is compared with."""
    return _BLANK_BESIDE.get(type(other), 0.0) if value is EMPTY else value


def compare(left: Any, right: Any) -> float:
    """Below zero if the left comes first. Numbers come before text, and text before truth values."""
    if type(left) is not type(right):
        return _TYPE_ORDER.index(type(left)) - _TYPE_ORDER.index(type(right))
    if is_text(left):
        return _compare_texts(left.casefold(), right.casefold())
    return float(difference(float(left), float(right)))


def _compare_texts(left: str, right: str) -> int:
    if left == right:
        return 0
    left_letters = _letters_that_count(left)
    right_letters = _letters_that_count(right)
    for one, other in zip(left_letters, right_letters, strict=False):
        if one != other:
            return _place_of(one) - _place_of(other)
    if len(left_letters) != len(right_letters):
        return len(left_letters) - len(right_letters)
    presume("the order of texts that differ only in accents or hyphens depends on the locale")
    return -1 if (len(left), left) < (len(right), right) else 1


def _letters_that_count(text: str) -> str:
    text = text.replace("-", "").replace("'", "")
    if text.isascii():
        return text
    presume("the order of letters with accents depends on the locale")
    return "".join(letter if letter in _LAST_IN_NORDIC_ALPHABETS else _without_accent(letter) for letter in text)


def _without_accent(letter: str) -> str:
    return unicodedata.normalize("NFD", letter)[0]


def _place_of(letter: str) -> int:
    if letter in _PLACE_IN_ALPHABET:
        return _PLACE_IN_ALPHABET[letter]
    guess(f"the place of {letter!r} in the alphabet, which depends on the locale")
    return len(_ALPHABET) + ord(letter)
