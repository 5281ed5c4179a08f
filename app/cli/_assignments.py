"""The NAME=VALUE of `recalc --set`."""

import json
import re
from typing import Any

from fishsheets.errors import FishsheetsError

# A name may begin with a sheet's name in quotes, and that may hold an equals sign.
_ASSIGNMENT = re.compile(r"(?P<name>(?:'(?:[^']|'')*')?[^=]+)=(?P<value>.*)", re.DOTALL)
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_PERCENT_OR_COMMAS = re.compile(r"[-+]?[0-9.]+(%|(,\s*[-+]?[0-9.]+)+)")  # as in 25%, 0,25 or 1, 2


def parse_assignment(text: str) -> tuple[str, Any]:
    """The value is a number, TRUE or FALSE, nothing, a JSON list or quoted text. Anything else is text as it stands."""
    found = _ASSIGNMENT.fullmatch(text)
    if found is None:
        raise FishsheetsError(f"--set {text}: write it as NAME=VALUE")
    name = found["name"].strip()
    written = found["value"].strip()
    if _NUMBER.fullmatch(written):
        return name, float(written)
    if _PERCENT_OR_COMMAS.fullmatch(written):
        raise FishsheetsError(f"--set {text}: write a number as 0.25, several as [1, 2], and text in double quotes")
    if written.upper() in ("TRUE", "FALSE"):
        return name, written.upper() == "TRUE"
    if not written.startswith(("[", '"')):
        return name, found["value"] or None
    try:
        return name, json.loads(written)
    except (ValueError, RecursionError) as error:
        raise FishsheetsError(f"--set {name}: the value is not valid JSON ({error})") from None
