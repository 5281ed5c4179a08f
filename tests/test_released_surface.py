"""A program that was written against a release keeps working."""

import json
import math
import runpy

import pytest
from support import EVERY_RELEASED, PROJECT, RELEASED, exhaustive
from surface import flags_of, public_names

import fishsheets
from fishsheets.cli import app
from fishsheets.evaluator.xlsx import Workbook
from fishsheets.readers.input_file import InputFile
from fishsheets.templates import kind_named

SURFACE = json.loads((PROJECT / "tests" / "released" / "surface.json").read_text())


def takes_the_same_calls(before, now):
    """Arguments may be added if they may be left out, and may get a default."""

    def bare(argument):
        return argument.strip("*=")

    by_place = [bare(argument) for argument in before if argument[0] != "*"]
    is_in_order = by_place == [bare(argument) for argument in now if argument[0] != "*"][: len(by_place)]
    required = {bare(argument) for argument in before if argument[-1] != "="}
    none_is_lost = set(map(bare, before)) <= set(map(bare, now))
    return is_in_order and none_is_lost and {bare(argument) for argument in now if argument[-1] != "="} <= required


def test_every_public_name_is_where_it_was_and_takes_the_same_calls():
    today = public_names()
    broken = []
    for name, members in SURFACE["names"].items():
        if name not in today:
            broken.append(name)
            continue
        for member, arguments in members.items():
            if member not in today[name] or not takes_the_same_calls(arguments, today[name][member]):
                broken.append(f"{name}.{member}")
    assert broken == []


def test_every_command_keeps_its_flags():
    for command, flags in SURFACE["flags"].items():
        assert set(flags) <= set(flags_of(app)[command])


def test_the_json_keeps_its_fields(run, tmp_path):
    sent = RELEASED["zonal"]
    fishsheets.recalc(sent, {"fishing_mortality": 0.3}, output=tmp_path / "returned.xlsx")
    fishsheets.recalc(sent, {"fishing_mortality": -1}, output=tmp_path / "faulty.xlsx")
    found = {
        "recalc": json.loads(run("recalc", sent, "--json").out),
        "check": json.loads(run("check", tmp_path / "faulty.xlsx", "--json").out),
        "diff": json.loads(run("diff", sent, tmp_path / "returned.xlsx", "--json").out),
    }
    for name, holder in (("files", "check"), ("findings", "files"), ("changes", "diff"), ("effects", "diff")):
        found[name] = found[holder][name][0]
    for name, fields in SURFACE["json"].items():
        assert set(fields) <= set(found[name])


def with_key(keys, path):
    """Its value is one that no key takes."""
    name, *rest = path
    if not rest:
        return keys | {name: math.nan}
    if name in ("law", "proposal"):
        return keys | {name: [with_key(keys.get(name, [{}])[0], rest)]}
    return keys | {name: with_key(keys.get(name, {}), rest)}


@pytest.mark.parametrize(
    "kind", [pytest.param(kind, marks=[exhaustive] * (kind in ("advice", "closed-loop"))) for kind in SURFACE["keys"]]
)
def test_every_kind_keeps_its_keys_and_its_headline_results(kind):
    listed = {row.key for row in kind_named(kind).inputs.manual() if not row.is_column}
    # The manual lists only once the keys that a law or a proposal shares with the whole input.
    for key in set(SURFACE["keys"][kind]) - listed:
        source = InputFile(PROJECT / "workbooks" / kind / f"{kind}.toml")
        source.keys = with_key(source.keys, key.split("."))
        with pytest.raises(fishsheets.FishsheetsError, match=f"key '{key}': (?!unknown key|it belongs (at|under))"):
            kind_named(kind).inputs.read(source)
    assert list(kind_named(kind).headlines) == SURFACE["headlines"][kind]


@pytest.mark.parametrize("name", EVERY_RELEASED)
def test_a_released_input_builds_every_defined_name_that_it_did(small, name):
    before, now = ({defined for _, defined in Workbook.open(path).names} for path in (RELEASED[name], small(name)))
    assert before - now == set()


def test_the_released_manual_s_script_for_a_workbook_of_one_s_own_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = runpy.run_path(PROJECT / "tests" / "released" / "own_workbook.py.txt")["found"]
    assert found["msy"] == 50
