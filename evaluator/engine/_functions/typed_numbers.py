"""Text read as a number, a date or a time, as Excel reads what is typed into a cell."""

import math
import re
from enum import Enum, auto

from .._decimal_mark import COMMA, POINT, POINT_OR_THOUSANDS, POINT_READ, decimal_mark
from .._doubts import guess, note, presume
from .serial_dates import MONTH_NAMES, SECONDS_IN_A_DAY, is_a_day, serial_of

_MONTHS = {name.lower()[:length]: month for month, name in enumerate(MONTH_NAMES, start=1) for length in (3, 9)}
_NUMBER = re.compile(r"([-+]?(?:[0-9]+(?:,[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?) *(%?)")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]*,[0-9]{1,2} *%?")
_POINT_OR_THOUSANDS = re.compile(r"[-+]?[0-9]+\.[0-9]{3}")
_CURRENCY_SIGN = re.compile("^[$€£]|(?<=[0-9]) ?€$")
_PLUS_GROUP = re.compile(r"[0-9]+ ?\+")
_TIME = re.compile(r"(?:^| )([0-9]{1,2}):([0-9]{1,2})(?::([0-9]{1,2}(?:\.[0-9]{1,3})?))?(?: (am|pm))?$")
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/])([0-9]{1,2})\2([0-9]{1,2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4})")
_NAMED_MONTH = re.compile(r"([0-9]{1,2})[- ]([a-z]{3,9})[- ]([0-9]{4})")
# All that a number, an amount of money, a date or a time can be made of.
_PIECES = re.compile(
    r"(?:[-+0-9\s.,/:%()$€£¥]|(?<=[0-9.])e(?=[-+0-9])|(?<=[0-9])t(?=[0-9])|(?<=[0-9 ])[ap]m|(?<= )[ap]\b|kr|"
    + "|".join(sorted([*_MONTHS, "sept"], key=len, reverse=True))
    + ")++"
)


class Unreadable(Enum):
    NO_NUMBER = auto()
    BY_LOCALE = auto()  # such as 4/5/2021, 3-4 or 1 000


def read_number(written: str) -> float | Unreadable:
    text = written.strip(" ").lower()
    if decimal_mark() == COMMA:
        if POINT in text and _PIECES.fullmatch(text) and re.search("[0-9]", text):
            # The point may part thousands, or a day from its month.
            guess("text with a point as a number, in a workbook with a decimal comma")
            return Unreadable.BY_LOCALE
        text = text.replace(COMMA, POINT)
    if found := _NUMBER.fullmatch(text):
        return _plain_number(found[1], is_percentage=bool(found[2]))
    if found := _NUMBER.fullmatch(_CURRENCY_SIGN.sub("", text, count=1)):
        guess("an amount of money, whose sign depends on the locale")
        return _plain_number(found[1], is_percentage=bool(found[2]))
    if _DECIMAL_COMMA.fullmatch(text):
        presume("text with a decimal comma is a number only in some locales", reads_text=True)
        return Unreadable.NO_NUMBER
    if not re.search("[0-9]", text) or _PLUS_GROUP.fullmatch(text) or not _PIECES.fullmatch(text):
        return Unreadable.NO_NUMBER
    return read_moment(written)


def _plain_number(digits: str, is_percentage: bool) -> float | Unreadable:
    if COMMA in digits:
        presume("a comma in text is taken to part thousands, which depends on the locale", reads_text=True)
    elif POINT in digits and decimal_mark() == POINT:
        note(POINT_READ)
        if _POINT_OR_THOUSANDS.fullmatch(digits):
            note(POINT_OR_THOUSANDS)
    elif POINT in digits:
        presume("a comma in text is taken for the decimal mark, as other stored values show it to be")
    if re.match("[-+]?0[0-9]*,", digits):
        return Unreadable.BY_LOCALE  # 0,125
    if len(re.sub("e.*|[^0-9]", "", digits).strip("0")) > 15:
        presume("Excel reads only 15 digits of a number")
    number = float(digits.replace(",", ""))
    if not math.isfinite(number):
        return Unreadable.NO_NUMBER
    return number / 100 if is_percentage else number


def read_moment(written: str) -> float | Unreadable:
    """A date, a time, or a date and a time."""
    text = written.strip(" ").lower()
    if written.startswith(" ") and ":" not in text:
        presume("a date after a space is taken for text")
        return Unreadable.NO_NUMBER
    if written != written.strip(" "):
        guess("a date or a time with spaces around it")
    time = _TIME.search(text)
    if time is None:
        return _date(text)
    day = _date(text[: time.start()]) if time.start() else 0.0
    if isinstance(day, Unreadable):
        return day
    hours = int(time[1])
    minutes = int(time[2])
    seconds = float(time[3] or 0)
    if minutes >= 60 or seconds >= 60 or (time[4] and hours > 12):
        return Unreadable.BY_LOCALE
    if time[4]:
        presume("AM and PM are read only in some locales")
        hours = hours % 12 + (12 if time[4] == "pm" else 0)
    return day + (hours * 3600 + minutes * 60 + seconds) / SECONDS_IN_A_DAY


def _date(text: str) -> float | Unreadable:
    if found := _YEAR_FIRST.fullmatch(text):
        return _serial(int(found[1]), int(found[3]), int(found[4]))
    if (found := _NAMED_MONTH.fullmatch(text)) and found[2] in _MONTHS:
        presume("the names of the months depend on the locale")
        return _serial(int(found[3]), _MONTHS[found[2]], int(found[1]))
    if found := _YEAR_LAST.fullmatch(text):
        first = int(found[1])
        second = int(found[3])
        year = int(found[4])
        if not is_a_day(year, first, second) and not is_a_day(year, second, first):
            return Unreadable.NO_NUMBER
    return Unreadable.BY_LOCALE


def _serial(year: int, month: int, day: int) -> float | Unreadable:
    return float(serial_of(year, month, day)) if is_a_day(year, month, day) else Unreadable.NO_NUMBER
