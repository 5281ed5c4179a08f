"""The inputs of a misreporting scenario. test_misreporting.py has what the example shows."""

import pytest
import simulated_cod
from far_edits import survives_extraction
from support import write_toml

import fishsheets


def write_scenario(folder, before="", **keys):
    for name, text in simulated_cod.files(False, 0.2).items():
        (folder / name).write_text(text)
    usual = {"index_file": "index.txt", "first_year": 2018, "fbar_ages": [3, 6], "retrospective": 1}
    return write_toml(folder / "effect.toml", before, kind="misreporting-effect", **(usual | keys))


def test_several_faults_are_told_in_one_run(tmp_path):
    source = write_scenario(
        tmp_path,
        'fleet_reported = { Winter = { 2020 = 0.5 }, "Autumn survey" = { 1992 = 0.5 } }\n',
        catch_reported={"1990": 0.5, "1991": 0.5},
        control={"fse": -1},
    )
    with pytest.raises(fishsheets.FishsheetsError, match="5 things are wrong") as refusal:
        fishsheets.build(source, tmp_path / "effect.xlsx")
    for cause in ("'1990' is not among", "'1991' is not among", "'1992' is not", "no fleet 'Winter'", "-1 is negative"):
        assert cause in str(refusal.value)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "changes", [{"catch_reported": 20, "fleet_reported": 20}, {"fleet_2_index": 0}], ids=["above 10", "empty fleet"]
)
def test_an_edit_that_passes_check_builds_again_from_its_extract(tmp_path, changes):
    source = write_scenario(tmp_path, catch_reported={"2023": 0.5}, control={"iterations": 2})
    calculator = fishsheets.load(fishsheets.build(source, tmp_path / "effect.xlsx").path)
    assert survives_extraction(calculator, changes, tmp_path / "edited")
