"""The points that a chart keeps beside its references. Protected View and previews draw these, and compute nothing."""

import re
from collections.abc import Iterable

from fishsheets.evaluator import limits
from fishsheets.file_format import CellError, Value, escape_cell_text

from ._cells import Values, read_area
from ._package import Package
from ._workbook import Workbook
from ._xml import escape, unescape

# A reference, the start of its cache with any number format, and the points that it holds.
_CACHE = re.compile(
    r"(?P<start><(?P<prefix>(?:\w+:)?)f>(?P<cells>[^<]*)</(?P=prefix)f>\s*<(?P=prefix)(?P<sort>num|str)Cache>\s*"
    r"(?:<(?P=prefix)formatCode>[^<]*</(?P=prefix)formatCode>)?)"
    r"(?:[^<]++|</?(?P=prefix)(?:ptCount|pt|v)\b[^<>]*+>)*+"
)


def charts_with_points(workbook: Workbook, values: Values) -> dict[str, bytes]:
    """Each chart's part, with the points that it has room for brought up to date."""

    def filled(cache: re.Match[str]) -> str:
        area = workbook.addressed(unescape(cache["cells"]))
        if area is None or min(area.shape) > 1 or max(area.shape) > limits.CHART_POINTS:
            return cache[0]
        prefix = cache["prefix"]
        cells = read_area(values, area).ravel().tolist()
        texts = [_as_point(value, cache["sort"] == "num") for value in cells]
        points = [
            f'<{prefix}pt idx="{number}"><{prefix}v>{text}</{prefix}v></{prefix}pt>'
            for number, text in enumerate(texts)
            if text
        ]
        return f'{cache["start"]}<{prefix}ptCount val="{len(cells)}"/>{"".join(points)}'

    package = workbook.package
    drawings = _related(package, [sheet.part for sheet in workbook.sheets], "drawing")
    charts = _related(package, drawings, "chart")
    texts = {part: package.part(part).decode(errors="surrogateescape") for part in sorted(charts)}
    return {part: _CACHE.sub(filled, text).encode(errors="surrogateescape") for part, text in texts.items()}


def _related(package: Package, parts: Iterable[str], kind: str) -> set[str]:
    relationships = [each for part in parts for each in package.relationships(part).values()]
    return {each.part for each in relationships if each.kind == kind}


def _as_point(value: Value, wants_number: bool) -> str:
    if type(value) is float:
        return repr(value + 0.0).removesuffix(".0")
    if wants_number or not isinstance(value, str) or isinstance(value, CellError):
        return ""
    return escape(escape_cell_text(value))
