"""No command destroys what a user has made."""

import errno
import os
import shutil
from pathlib import Path

import openpyxl
import pytest
from support import PROJECT, needs_libreoffice, saved_by_libreoffice

import fishsheets


@pytest.fixture
def built(blue_whiting, tmp_path):
    return fishsheets.new("zonal", tmp_path), Path(shutil.copy(blue_whiting, tmp_path / "zonal.xlsx"))


def by_openpyxl(path):
    book = openpyxl.load_workbook(path)
    book["Stock"]["E9"] = 75
    book.save(path)


EDITORS = [
    by_openpyxl,
    lambda path: fishsheets.recalc(path, {"fishing_mortality": 0.3}, output=path),
    lambda path: openpyxl.Workbook().save(path),
    pytest.param(lambda path: saved_by_libreoffice(path)[0].replace(path), marks=needs_libreoffice),
]


@pytest.mark.first_cases(1)
@pytest.mark.parametrize("edit", EDITORS)
def test_an_edited_workbook_is_replaced_only_by_force(run, built, edit):
    toml, path = built
    edit(path)
    edited = path.read_bytes()
    for command in (("build", toml, "-o", path), ("demo", path.parent), ("simulate", toml, "-o", path)):
        done = run(*command)
        assert done.status == 2 and "edited or saved elsewhere" in done.err and path.read_bytes() == edited
    assert run("build", toml, "-o", path, "--force").status == 0 and path.read_bytes() != edited


def test_a_workbook_that_nobody_touched_is_built_again(run, built):
    toml, path = built
    toml.write_text(toml.read_text().replace("fishing_mortality = 0", "fishing_mortality = 0.2"))
    assert run("build", toml, "-o", path).status == 0
    shutil.copy(PROJECT / "tests/released/zonal/zonal.xlsx", path)  # it has no seal
    assert run("build", toml, "-o", path).status == 0
    shutil.copy(PROJECT / "tests/released/zonal/zonal.xlsx", path)
    by_openpyxl(path)
    assert run("build", toml, "-o", path).status == 2


@pytest.mark.parametrize(("lock", "program"), [("~$zonal.xlsx", "Excel"), (".~lock.zonal.xlsx#", "LibreOffice")])
def test_a_file_that_is_open_is_left_alone(run, built, lock, program):
    toml, path = built
    (path.parent / lock).touch()
    before = path.read_bytes()
    for command in (("build", toml, "--force"), ("recalc", path, "--set", "fishing_mortality=1")):
        done = run(*command, "-o", path)
        assert done.status == 2 and f"it is open in {program}" in done.err and path.read_bytes() == before


@pytest.mark.parametrize(
    ("call", "failure", "status", "words"),
    [
        (
            "fsync",
            OSError(errno.ENOSPC, "No space left on device"),
            2,
            "No space left on device. The file that was there is unchanged",
        ),
        ("fsync", KeyboardInterrupt(), 130, "interrupted; no file was left half written"),
        (
            "replace",
            PermissionError(errno.EACCES, "Access is denied"),
            2,
            "Is it open in another program?",
        ),  # as on Windows
    ],
)
def test_a_failed_write_leaves_the_old_file_whole(run, built, monkeypatch, call, failure, status, words):
    def fail(*_):
        raise failure

    toml, path = built
    toml.write_text(toml.read_text().replace("fishing_mortality = 0", "fishing_mortality = 0.2"))
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    monkeypatch.setattr(os, call, fail)
    done = run("build", toml, "-o", path)
    assert done.status == status and words in done.err
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before


def test_a_disk_that_fills_half_way_leaves_no_mix_of_old_and_new(run, built, monkeypatch):
    _, path = built
    for file in ("zonal.toml", "blue-whiting.csv"):
        (path.parent / file).write_text("mine")
    room = iter([True, False])

    def sync(_):
        if not next(room):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    assert run("new", "zonal", path.parent, "--force").status == 2
    assert [file.read_text() for file in path.parent.iterdir() if file != path] == ["mine"] * 2


@pytest.mark.parametrize("command", ["new", "extract"])
def test_a_users_input_is_replaced_only_by_force(run, blue_whiting, tmp_path, command):
    (tmp_path / "zonal.toml").write_text("mine")
    arguments = command, "zonal" if command == "new" else blue_whiting, tmp_path
    assert run(*arguments).status == 2 and [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert run(*arguments, "--force").status == 0 and 'kind = "zonal"' in (tmp_path / "zonal.toml").read_text()
