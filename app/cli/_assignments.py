"""The NAME=VALUE of `recalc --set`."""

import json
import re
from datetime import datetime
from typing import Any

from fishsheets.errors import FishsheetsError

# A name may begin with a sheet's name in quotes, and that may hold an equals sign.
_ASSIGNMENT = re.compile(r"(?P<name>(?:'(?:[^']|'')*')?[^=]+)=(?P<value>.*)", re.DOTALL)
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_PERCENT_OR_COMMAS = re.compile(r"[-+]?[0-9.]+(%|(,\s*[-+]?[0-9.]+)+)")  # as in 25%, 0,25 or 1, 2
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?)?")
# As in 1/6/2020, 01.06.2020, 1/6/20 or 2020/6/1, with or without a time.
_OTHER_DATE = re.compile(
    r"([0-9]{1,2}([-/.])[0-9]{1,2}\2[0-9]{4}|[0-9]{4}([-/.])[0-9]{1,2}\3[0-9]{1,2}|[0-9]{1,2}/[0-9]{1,2}/[0-9]{2})"
    r"([T ][0-9]{1,2}:[-+0-9:.Z]+)?"
)
_FIRST_YEAR = 1900


def parse_assignment(text: str) -> tuple[str, Any]:
    """The value is a number, a date, TRUE or FALSE, nothing, a JSON list or quoted text. All else is text as it is."""
    found = _ASSIGNMENT.fullmatch(text)
    if found is None:
        raise FishsheetsError(f"--set {text}: write it as NAME=VALUE")
    name = found["name"].strip()
    written = found["value"].strip()
    if _NUMBER.fullmatch(written):
        return name, float(written)
    if _PERCENT_OR_COMMAS.fullmatch(written):
        raise FishsheetsError(f"--set {text}: write a number as 0.25, several as [1, 2], and text in double quotes")
    if _ISO_DATE.fullmatch(written):
        return name, _moment(written, text)
    if _OTHER_DATE.fullmatch(written):
        raise FishsheetsError(f"--set {text}: write a date as 2020-06-01, and text in double quotes")
    if written.startswith("="):
        raise FishsheetsError(f"--set {text}: a formula cannot be set; write its value, or text in double quotes")
    if written.upper() in ("TRUE", "FALSE"):
        return name, written.upper() == "TRUE"
    if not written.startswith(("[", '"')):
        return name, found["value"] or None
    try:
        return name, json.loads(written)
    except (ValueError, RecursionError) as error:
        raise FishsheetsError(f"--set {name}: the value is not valid JSON ({error})") from None


def _moment(written: str, assignment: str) -> datetime:
    try:
        moment = datetime.fromisoformat(written)
    except ValueError as error:
        raise FishsheetsError(f"--set {assignment}: there is no such date ({error})") from None
    if moment.year < _FIRST_YEAR:
        raise FishsheetsError(f"--set {assignment}: a sheet has no dates before {_FIRST_YEAR}")
    return moment
