"""The manual's kind, installed as pip leaves it: a module, and the entry points of its distribution."""

import re
import shlex
import subprocess
import sys
import textwrap
import tomllib

import pytest
from support import PROJECT, edit_cell, locate

import fishsheets
from fishsheets.templates import registry

PAGE = (PROJECT / "docs" / "own-kind.md").read_text("utf-8")
BLOCKS = re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL)
CODE, PROJECT_FILE, INPUT, CATCH, COMMANDS = (text for _, text in BLOCKS)
RULE, LAYOUT = re.findall(r"(?m)(?:^    .*\n)+", re.sub(r"```.*?```", "", PAGE, flags=re.DOTALL))


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "stock.toml").write_text(INPUT)
    (tmp_path / "catch.csv").write_text(CATCH)

    def forget():
        registry._installed.cache_clear()
        sys.modules.pop("schaefer", None)

    def installed(code=CODE, **entry_points):
        (group, entries), *_ = tomllib.loads(PROJECT_FILE)["project"]["entry-points"].items()
        record = tmp_path / "schaefer_kind-1.dist-info"
        record.mkdir(exist_ok=True)
        (record / "METADATA").write_text("Name: schaefer-kind\nVersion: 1\n")
        lines = [f"{name} = {target}" for name, target in (entry_points or entries).items()]
        (record / "entry_points.txt").write_text("\n".join([f"[{group}]", *lines]))
        (tmp_path / "schaefer.py").write_text(code, "utf-8")
        monkeypatch.syspath_prepend(tmp_path)  # which clears the importers' caches
        forget()

    yield installed
    forget()


def test_the_manual_s_commands_run(install, run):
    install()
    for line in COMMANDS.splitlines()[1:]:
        done = run(*shlex.split(line)[1:])
        assert done.status == 0, done.err
    report = fishsheets.build("again/schaefer.toml", "again.xlsx")
    assert report.results["msy"] == 62.5 and report.values_compared == 6 and report.proofs_not_run == ()
    assert fishsheets.diff("returned.xlsx", "again.xlsx").same
    assert fishsheets.upgrade("returned.xlsx", "upgraded.xlsx").passed
    comparison = fishsheets.diff("sent.xlsx", "returned.xlsx")
    assert [change.table for change in comparison.changes] == ["growth_rate"]
    assert (comparison.effects[0].table, comparison.effects[0].after) == ("msy", 62.5)


def test_new_writes_an_input_to_fill_in(install, run, tmp_path):
    install()
    toml = fishsheets.new("schaefer", "blank")
    assert "key 'capacity': the key is missing" in run("build", toml, "-o", "sent.xlsx").err
    toml.write_text(toml.read_text().replace("# capacity =", "capacity = 500").replace("# growth_rate", "growth_rate"))
    (table,) = toml.parent.glob("*.csv")
    table.write_text(table.read_text() + CATCH.partition("\n")[2])
    assert fishsheets.build(toml, "sent.xlsx").results["msy"] == 50


def test_naming_a_kind_imports_no_other():
    code = (
        "import sys; from fishsheets.templates import kind_named; kind_named('advice')\n"
        "print(*{name.split('.')[3] for name in sys.modules if name.startswith('fishsheets.templates.kinds.')})\n"
        "print(*{'pandas', 'scipy'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["advice"]


def test_without_a_reference_it_is_held_to_the_other_proofs(install, run, tmp_path):
    install(CODE.replace("    crosscheck=crosscheck,\n", ""))
    done = run("build", "stock.toml", "-o", "sent.xlsx")
    assert done.status == 0 and "its kind has no reference" in done.out
    assert set(fishsheets.check("sent.xlsx").proofs_not_run) == {"reference", "alive"}
    sent = tmp_path / "sent.xlsx"
    edit_cell(sent, tmp_path / "altered.xlsx", locate(sent, "msy"), lambda formula, value: (f"MAX({formula},1)", value))
    assert [finding.table for finding in fishsheets.check("altered.xlsx").findings] == ["msy"]
    assert fishsheets.build(fishsheets.extract(sent, "again"), "again.xlsx").results["msy"] == 50


def test_a_wrong_model_fails_against_its_cross_check(install):
    install(CODE.replace("biomass + surplus - inputs.catch", "biomass + surplus - 0.9 * inputs.catch"))
    with pytest.raises(fishsheets.CheckFailedError, match=r"biomass \[2021\]"):
        fishsheets.build("stock.toml", "sent.xlsx")


def test_the_manual_s_rule_and_layout(install, run, tmp_path):
    imports = "from fishsheets.builder import Chart\nfrom fishsheets.templates.framework import Part, rule\n"
    code = CODE.replace("\n\n\ndef model", f"\n\n{RULE}\n\n{textwrap.dedent(LAYOUT)}\n\ndef model")
    install(imports + code.replace("    model=model,", "    model=model, layout=layout,"))
    assert fishsheets.build("stock.toml", "sent.xlsx").passed
    summary = fishsheets.recalc("sent.xlsx", {"capacity": 68})["check_summary"]
    assert summary == "CHECK FAILED: No catch (sheet Inputs) must be above the capacity."
    (tmp_path / "stock.toml").write_text(INPUT.replace("500", "68"))
    done = run("build", "stock.toml", "-o", "other.xlsx")
    assert done.status == 2 and "catch.csv, row 5, column 'catch': no catch must be above the capacity" in done.err


def test_an_input_that_breaks_a_live_check_is_blamed(install, run, tmp_path):
    install()
    (tmp_path / "stock.toml").write_text(INPUT.replace("500", "80"))
    done = run("build", "stock.toml", "-o", "sent.xlsx")
    assert done.status == 2 and "column 'catch': the catches must not wipe out the stock" in done.err


def test_a_workbook_cannot_have_a_module_imported(install, run, tmp_path):
    install()
    fishsheets.build("stock.toml", "sent.xlsx")
    install("raise SystemExit('imported')", other="schaefer:KIND")
    done = run("check", "sent.xlsx")
    assert done.status == 2 and "its kind is not installed" in done.err and "schaefer" not in sys.modules


def test_it_cannot_replace_one_of_ours(install, blue_whiting):
    install("raise SystemExit('imported')", zonal="schaefer:KIND")
    assert fishsheets.check(blue_whiting).passed


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("missing:KIND", "cannot be imported"),
        ("schaefer:KINDS", "cannot be imported"),
        ("schaefer:model", "not a Kind"),
    ],
)
def test_a_wrong_entry_point_is_named(install, run, target, message):
    install(schaefer=target)
    done = run("build", "stock.toml", "-o", "sent.xlsx")
    assert done.status == 2 and target in done.err and message in done.err


def test_a_fault_in_the_code_has_a_status_of_its_own(install, run, tmp_path):
    install(CODE.replace("r = inputs.growth_rate\n", "r = inputs.growth\n"))
    done = run("build", "stock.toml", "-o", "sent.xlsx")
    assert done.status == 70 and "schaefer.py" in done.err and "not in your files" in done.err
    assert not (tmp_path / "sent.xlsx").exists()


CHOICE = '    form = Choice("Form", ["Schaefer", "Fox"], "Schaefer")\n    capacity ='
MISTAKES = {
    "given in a formula": (
        {"r = inputs.growth_rate\n": "r = inputs.growth_rate.given\n"},
        "line 17: `given` would fix",
    ),
    "numpy": ({"r * k / 4, unit": '__import__("numpy").exp(r), unit'}, "line 21: numpy and math cannot write"),
    "math": ({"r * k / 4, unit": '__import__("math").exp(r), unit'}, "line 21: numpy and math cannot write"),
    "no sum": ({"r * k / 4, unit": "inputs.catch * r, unit"}, "line 21: 'msy' runs along 'Year': sum along that"),
    "an option": (
        {"    capacity =": CHOICE, "r * k / 4, unit": 'where(inputs.form.equals("Foxy"), r, k), unit'},
        "line 22: 'form' is never 'Foxy': its options are Schaefer, Fox",
    ),
    "a default": ({"    capacity =": CHOICE.replace('], "Schaefer"', '], "fox"')}, "line 11: the default 'fox' is not"),
    "a blame": (
        {'(inputs, "catch")': '(inputs, "catches")'},
        "blames 'catches', which is no input; did you mean 'catch'",
    ),
    "a rule": (
        {"\n\n\ndef model": f"\n\n{RULE.replace('.sum(self.years.axis)', '')}\n\ndef model"},
        "the rule 'catches_fit' must give one count: sum it along 'Year'",
    ),
    "a headline": ({'"biomass": Headline': '"biomas": Headline'}, "'biomas' is no table; did you mean 'biomass'?"),
    "a format": ({'".1f"': "decimals(1)"}, "the format of the headline 'msy' must be one of Python's"),
    "a name": ({'{"msy": r * k': '{"mys": r * k'}, "the cross-check gives 'mys', which is no table"),
    "a length": ({"given[:-1]": "given[:-2]"}, "the cross-check gives 4 values for the 5 of 'biomass'"),
    "a plain dict": ({"workbook.expecting(": "dict("}, "the cross-check must return workbook.expecting"),
    "an input not shown": (
        {"\n\n\ndef model": f"\n\n\n{textwrap.dedent(LAYOUT)}\n\ndef model", ", inputs.capacity)": ")"},
        "the layout does not show the input 'capacity'",
    ),
    "other words for the source": (
        {"\n\n\ndef model": f"\n\n\n{textwrap.dedent(LAYOUT)}\n\ndef model", '"Method"': '"Data"'},
        'leave the paragraph "Data" to it',
    ),
}


def with_edits(edits):
    code = CODE.replace("Allowed, decimals", "Allowed, Chart, decimals").replace(
        "import Column", "import Choice, Part, rule, Column"
    )
    for old, new in edits.items():
        assert old in code
        code = code.replace(old, new)
    return code.replace("model=model,", "model=model, layout=layout,") if "def layout" in code else code


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_in_the_code_is_named_and_not_put_down_to_the_input(install, run, tmp_path, name):
    edits, message = MISTAKES[name]
    install(with_edits(edits))
    done = run("build", "stock.toml", "-o", "sent.xlsx")
    assert done.status == 70 and message in done.err
    assert "Traceback" not in done.err and "stock.toml" not in done.err
    assert not (tmp_path / "sent.xlsx").exists()


def test_a_workbook_that_was_sent_passes_once_the_kind_has_a_layout(install):
    install()
    fishsheets.build("stock.toml", "sent.xlsx")
    install(with_edits({"\n\n\ndef model": f"\n\n\n{textwrap.dedent(LAYOUT)}\n\ndef model"}))
    assert fishsheets.check("sent.xlsx").passed
    fishsheets.upgrade("sent.xlsx", "new.xlsx")
    extracted = fishsheets.extract("new.xlsx", "again").read_text()
    assert "data_source" not in extracted and "fishsheets new" not in extracted


def test_a_condition_counts_as_one_breach_or_none(install, run, tmp_path):
    small = '    @rule("K must be 50 or more.", blame="capacity")\n    def big(self): return self.capacity < 50\n'
    in_a_cell = 'results.cells().working("is_gone", "Gone", (biomass.min(years) <= 0) | (k <= 0))'
    install(
        with_edits({"\n\n\ndef model": f"\n\n{small}\n\ndef model", "where(biomass.min(years) > 0, 0, 1)": in_a_cell})
    )
    assert fishsheets.build("stock.toml", "sent.xlsx").passed
    assert "must not wipe out" in fishsheets.recalc("sent.xlsx", {"capacity": 80})["check_summary"]
    (tmp_path / "stock.toml").write_text(INPUT.replace("500", "40"))
    assert "key 'capacity': K must be 50 or more" in run("build", "stock.toml", "-o", "other.xlsx").err


def test_new_gives_the_line_of_each_field_whose_name_no_cell_can_have(install, run):
    fields = '    r = Number("r")\n    K = Number("K")\n    b0 = Number("B0", name="start")\n    capacity ='
    install(with_edits({"    capacity =": fields}))
    done = run("new", "schaefer", "blank")
    assert done.status == 70 and 'name="..."' in done.err
    assert re.findall(r"schaefer.py, line (\d+): the name '(\w+)'", done.err) == [("11", "r"), ("12", "K")]
