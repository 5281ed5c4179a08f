"""Dates as Excel counts them: day 1 is 1 January 1900, and day 60 a 29 February 1900 that never was."""

import calendar
from datetime import date
from typing import NamedTuple

LAST_DAY = 2_958_465  # 31 December 9999
FIRST_TRUE_DAY = 61  # 1 March 1900
SECONDS_IN_A_DAY = 86_400
MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_DAY_ZERO = date(1899, 12, 30).toordinal()


class Day(NamedTuple):
    year: int
    month: int
    day: int


def day_of(serial: int) -> Day:
    if serial >= FIRST_TRUE_DAY:
        found = date.fromordinal(_DAY_ZERO + serial)
        return Day(found.year, found.month, found.day)
    return Day(1900, 1, serial) if serial <= 31 else Day(1900, 2, serial - 31)


def serial_of(year: int, month: int, day: int) -> int:
    """The day may lie outside the month."""
    first = date(year, month, 1).toordinal() - _DAY_ZERO
    if first < FIRST_TRUE_DAY:
        first -= 1
    return first + day - 1


def days_in_month(year: int, month: int) -> int:
    return 29 if (year, month) == (1900, 2) else calendar.monthrange(year, month)[1]


def is_a_day(year: int, month: int, day: int) -> bool:
    return 1900 <= year <= 9999 and 1 <= month <= 12 and 1 <= day <= days_in_month(year, month)
