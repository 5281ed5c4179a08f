"""The names of the cell styles, and the colours and sizes. `xlsx/_styles.py` gives each style its look."""

from typing import Literal

from fishsheets.file_format import Role

TITLE = "Sheet title"
PURPOSE = "Sheet purpose"
STATUS = "Status line"
CAPTION = "Caption"
TEXT = "Body text"
ASIDE = "Aside"
SENTENCE = "Live sentence"
GROUP = "Column group"
HEADING = "Column heading"
LABEL_HEADING = "Label heading"
LABEL = "Row label"
TERM = "Listed term"
LISTED = "Listed text"
LINK = "Sheet link"
INPUT = "Input cell"
FIXED = "Fixed when built"
WORKING = "Working cell"
EXCEPTION = "Other rule"
RESULT = "Result cell"
VERDICT = "Verdict"
TOTAL = "Total line"
TOTAL_LABEL = "Total label"

OF_ROLE = {
    Role.SETTING: LISTED,
    Role.INPUT: INPUT,
    Role.WORKING: WORKING,
    Role.RESULT: RESULT,
    Role.CHECK: VERDICT,
    Role.NOTE: SENTENCE,
}

FONT = "Calibri"
LINE_HEIGHT = 15.0
TITLE_HEIGHT = 30.0
CAPTION_HEIGHT = 21.0
NAVY = "17365D"
INK = "1F2933"
GREY = "52606D"
RULE = "D5DCE4"
TAB_COLOURS = {Role.INPUT: "F2C94C", Role.RESULT: NAVY}
# The first six stay distinct under colour blindness (Okabe and Ito 2008); markers tell the rest apart.
SERIES_COLOURS = (
    *("0072B2", "E69F00", "009E73", "CC79A7", "56B4E9", "D55E00"),
    *("000000", "7F7F7F", "6A3D9A", "8C6D1F", "17365D", "A6B727"),
)
SERIES_MARKERS: tuple[Literal["circle", "square", "triangle", "diamond"], ...] = (
    "circle",
    "square",
    "triangle",
    "diamond",
)
