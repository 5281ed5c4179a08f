"""The manual's commands and Python run, and its links lead somewhere."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import LARGE, PROJECT, exhaustive, needs_formualizer, needs_libreoffice

from fishsheets.cli import app
from fishsheets.templates import KINDS, kind_named

PAGES = {page.stem: page.read_text("utf-8") for page in [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]}
SLOW = (*LARGE, "hcl-experiment")
# `.ci/run` runs those that install, and the last test here the benchmarks.
RUN_ELSEWHERE = ("python3 -m venv", "pip install", "python benchmarks/")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


@pytest.mark.parametrize("page", [pytest.param(page, marks=[exhaustive] * (page in SLOW)) for page in PAGES])
def test_its_commands_and_its_python_run(page, tmp_path, monkeypatch, run, example):
    monkeypatch.chdir(tmp_path)
    lines = [line for line in "".join(blocks(page, "sh")).splitlines() if not line.startswith(RUN_ELSEWHERE)]
    for program, *arguments in (shlex.split(command) for line in lines for command in line.split("&&")):
        done = run(*arguments)
        assert (program, done.status) == ("fishsheets", 0), done.err
        if arguments[0] in ("build", "simulate") and arguments[-1].endswith(".xlsx"):
            # The same input gives the same bytes.
            assert Path(arguments[-1]).read_bytes() == example(Path(arguments[1]).stem).read_bytes()
    for code in blocks(page, "python"):
        exec(code, {})


@pytest.mark.parametrize("page", PAGES)
def test_its_links_lead_somewhere(page):
    folder = PROJECT if page == "README" else PROJECT / "docs"
    for file, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        assert (folder / file).exists(), file
        titles = re.findall("(?m)^#+ (.*)", PAGES.get(Path(file).stem or page, ""))
        assert not heading or heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


@pytest.mark.parametrize("kind", KINDS)
def test_its_table_of_keys_is_what_the_kind_declares(kind):
    write_keys = runpy.run_path(PROJECT / "docs" / "write_keys.py")
    assert PAGES[kind] == write_keys["with_table_of_keys"](PAGES[kind], kind)
    assert [row.key for row in kind_named(kind).inputs.manual() if not row.meaning] == []


def test_every_kind_command_and_flag_is_in_it():
    for kind in KINDS:
        assert f"[`{kind}`](docs/{kind}.md)" in PAGES["README"] and f"fishsheets new {kind} " in PAGES[kind]
        assert "## Limits" in PAGES[kind] and "## Literature" in PAGES[kind]
    assert [page for page in PAGES if f"docs/{page}.md" not in PAGES["README"]] == ["README"]
    for name, command in app.commands.items():
        row = re.search(rf"(?m)^\| `fishsheets {name}\b[^`]*", PAGES["commands"])[0]
        flags = [option.opts[0] for option in command.params if option.param_type_name == "option"]
        assert sorted(re.findall(r"(?<=[ \[])-[a-z-]+", row)) == sorted(flags)


@exhaustive
@needs_libreoffice
@needs_formualizer
@pytest.mark.skipif(not shutil.which("git") or not shutil.which("xargs"), reason="git or xargs is not installed")
def test_the_workflows_check(blue_whiting, tmp_path):
    (line,) = re.findall("run: (git ls-files.*)", PAGES["ci"])
    shutil.copy(blue_whiting, tmp_path / "our shares.xlsx")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    subprocess.run(
        f"git init -q && git add . && {line}", shell=True, cwd=tmp_path, env=os.environ | {"PATH": path}, check=True
    )
    assert 'failures="0"' in (tmp_path / "report.xml").read_text()


@exhaustive
@needs_libreoffice
@needs_formualizer
@pytest.mark.parametrize(
    ("script", "shrunk", "printed"),
    [
        (
            "run",
            "REPEATS = 1; s.SIZES = [('wide', 3000)]; s.compare_kinds = lambda _: []; s.main()",
            "further scenario",
        ),
        ("survey", "SIZES = (10, 50, 2), (20, 100, 4); s.main()", "times as long"),
        ("closed_loop", "FEW, s.CHUNK, s.YEARS = 1, 1, 6; s.main()", "times less"),
        ("tampering", "main(2, ['zonal'])", "| `zonal` | 2 | 2 |"),
    ],
    ids=["run", "survey", "closed_loop", "tampering"],
)
def test_each_benchmark_runs_at_a_small_size(script, shrunk, printed):
    command = [sys.executable, "-c", f"import {script} as s; s.{shrunk}", "--quick"]
    done = subprocess.run(command, cwd=PROJECT / "benchmarks", capture_output=True, text=True)
    assert printed in done.stdout, done.stderr
