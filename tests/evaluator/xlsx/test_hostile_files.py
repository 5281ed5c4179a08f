"""Files that are damaged or made to do harm. Each runs in a process with caps on memory and processor time."""

import os
import struct
import subprocess
import sys
import zipfile

import pytest
from support import MAIN, make_raw, make_workbook, read_parts, write_parts

from fishsheets.evaluator.engine import Formulas
from fishsheets.evaluator.xlsx import Workbook

SHEET = "xl/worksheets/sheet1.xml"
COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504)
ENTITIES = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10 if n else "boom"}">' for n in range(10))
CAPPED = """
import sys
if sys.platform == "linux":
    import resource
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from fishsheets.cli import main
main()
"""


def written(path, content):
    path.write_bytes(content)


def zip_bomb(path, megabytes, declared=None):
    parts = read_parts(make_workbook(path, {"A1": 1}))
    del parts[SHEET]
    with (
        zipfile.ZipFile(write_parts(path, parts), "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open(SHEET, "w") as part,
    ):
        for _ in range(megabytes):
            part.write(b" " * (1 << 20))
    if declared:
        path.write_bytes(path.read_bytes().replace(struct.pack("<I", megabytes << 20), struct.pack("<I", declared)))


def stored_unpacked(path, sheet):
    """Not packed at all, so that the packing ratio is not what stops it."""
    parts = read_parts(make_workbook(path, {"A1": 1})) | {SHEET: sheet}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def doubling_names(path):
    names = {f"twice_{n}": f"twice_{n + 1}+twice_{n + 1}" for n in range(40)}
    make_workbook(path, {"A1": "=twice_0"}, names | {"twice_40": "1"})


def spread_thin(path):
    rows = "".join(f'<row r="{n}"><c r="A{n}"/></row>' for n in range(2, 16384))
    make_raw(path, f'<row r="1">{"<c/>" * 16384}</row>{rows}')


CASES = {
    "xls": (lambda p: written(p, COMPOUND_FILE), "old .xls"),
    "encrypted": (lambda p: written(p, COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le")), "is encrypted"),
    "empty": (lambda p: written(p, b""), "empty"),
    "text": (lambda p: written(p, b"age,weight\n1,2\n"), "not an .xlsx"),
    "other zip": (lambda p: write_parts(p, {"mimetype": "text/plain"}), "not an .xlsx"),
    "truncated": (lambda p: written(p, make_workbook(p, {"A1": 1}).read_bytes()[:-300]), "truncated or damaged"),
    "zip bomb": (lambda p: zip_bomb(p, 50), "zip bomb"),
    "zip bomb that hides its size": (lambda p: zip_bomb(p, 50, declared=100), "truncated or damaged"),
    "many parts": (lambda p: write_parts(p, dict.fromkeys(map(str, range(10_001)), "")), "limit of 10,000 parts"),
    "entity bomb": (
        lambda p: make_raw(p, "", head=f'<!DOCTYPE w [{ENTITIES}]><worksheet xmlns="{MAIN}" a="&e9;">'),
        "DOCTYPE",
    ),
    "entity bomb in the listing": (
        lambda p: make_raw(p, "", {"xl/workbook.xml": f"<!DOCTYPE w [{ENTITIES}]><workbook>&e9;</workbook>"}),
        "DOCTYPE",
    ),
    "deep XML": (lambda p: make_raw(p, "<a>" * 100_000 + "</a>" * 100_000), "nested past the limit"),
    "broken XML": (lambda p: make_raw(p, '<row r="1"><c r="A1"><v>1</c></row>'), "XML is damaged"),
    "many cells": (
        lambda p: stored_unpacked(p, "<worksheet><sheetData>" + '<c r="A1"/>' * 4_000_001 + "</sheetData></worksheet>"),
        "limit of 4,000,000 cells",
    ),
    "repeated cell": (lambda p: make_raw(p, '<row r="1"><c r="A1"/><c r="A1"/></row>'), "A1 is repeated"),
    "impossible cell": (lambda p: make_raw(p, '<row r="1"><c r="ZZZ9999999"/></row>'), "outside any sheet"),
    "damaged value": (lambda p: make_raw(p, '<row r="1"><c r="A1" t="s"><v>7</v></c></row>'), "S!A1"),
    "huge array formula": (
        lambda p: make_raw(p, '<row r="1"><c r="A1"><f t="array" ref="A1:XFD1048576">1</f></c></row>'),
        "array formulas fill more",
    ),
    "huge array": (lambda p: make_workbook(p, {"B2": "=SUMPRODUCT((A:A=0)*(1:1=0))"}), "past the limit"),
    "long formula": (lambda p: make_workbook(p, {"A1": "=" + "1+" * 10_000 + "1"}), "longer than the limit"),
    "deep formula": (lambda p: make_workbook(p, {"A1": "=" + "1+(" * 3000 + "1" + ")" * 3000}), "nested past"),
    "doubling names": (doubling_names, "with its names written out"),
    "spread thin": (spread_thin, "rows in use times its columns in use"),
    "data table": (
        lambda p: make_raw(p, '<row r="1"><c r="A1"><f t="dataTable" ref="A1:A2" r1="B1"/></c></row>'),
        "data tables",
    ),
}


@pytest.mark.first_cases(10)
@pytest.mark.parametrize("case", CASES)
def test_a_quick_and_clear_refusal(tmp_path, case):
    make, cause = CASES[case]
    make(tmp_path / "in.xlsx")
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, "recalc", "in.xlsx", "-o", "out.xlsx"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread reserves address space
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("error: in.xlsx: ") and done.stderr.count("\n") == 1
    assert cause in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in.xlsx"]


def test_text_that_doubles_stops_at_the_size_of_a_cell(tmp_path, run):
    cells = {"A1": "x"} | {f"A{row}": f"=A{row - 1}&A{row - 1}" for row in range(2, 80)}
    assert run("recalc", make_workbook(tmp_path / "a.xlsx", cells), "--get", "S!A79").out == "S!A79 = #VALUE!\n"


def test_text_cannot_steer_the_terminal(tmp_path, run):
    path = make_workbook(tmp_path / "a.xlsx", {"A1": "_x001B_[2J"})
    assert run("recalc", path, "--get", "S!A1").out == "S!A1 = \\x1b[2J\n"


def test_other_engines_never_see_macros_links_or_unused_names(tmp_path):
    extras = {"xl/vbaProject.bin": "macro", "xl/externalLinks/externalLink1.xml": "<link/>", "xl/connections.xml": ""}
    path = make_workbook(tmp_path / "a.xlsx", {"A1": "=used"}, {"used": "1", "idle": '_xlfn.WEBSERVICE("x")'})
    write_parts(path, read_parts(path) | extras)
    (tmp_path / "copy.xlsx").write_bytes(Formulas(Workbook.open(path)).bare_copy({}))
    copy = read_parts(tmp_path / "copy.xlsx")
    assert not copy.keys() & extras.keys()
    assert b'name="used"' in copy["xl/workbook.xml"] and b"WEBSERVICE" not in b"".join(copy.values())
