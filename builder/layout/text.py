"""How much room text takes, in the width of a digit. Nothing in a sheet wraps or widens by itself."""

import unicodedata
from functools import cache

# Calibri's widths, rounded up, which also leaves room for bold type.
_WIDTHS = {
    **dict.fromkeys(" ,.:;'ijlI", 0.55),
    **dict.fromkeys("()[]-frtJ", 0.75),
    **dict.fromkeys("mwMW%&", 1.7),
}


def width_of(text: str) -> float:
    return sum(map(_width_of_letter, text))


@cache
def _width_of_letter(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if unicodedata.east_asian_width(letter) in "WF":  # wide or full-width
        return 2.2
    return 1.25 if letter.isupper() else 1.05


def lines_of(text: str, width: float) -> list[str]:
    """Text broken at spaces to fit a width. A word that is too long is cut."""
    lines = []
    for paragraph in text.splitlines():
        words = paragraph.split()
        if width_of(" ".join(words)) <= width:
            lines.append(" ".join(words))
            continue
        line = ""
        for word in words:
            if line and width_of(f"{line} {word}") > width:
                lines.append(line)
                line = ""
            line = f"{line} {word}" if line else word
            while len(line) > 1 and width_of(line) > width:
                fitting = max(1, int(len(line) * width / width_of(line)))
                lines.append(line[:fitting])
                line = line[fitting:]
        lines.append(line)
    return lines or [""]
