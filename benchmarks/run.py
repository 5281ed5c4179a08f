"""Times `fishsheets recalc` beside its peers, whole process against whole process, and prints Markdown.

    python benchmarks/run.py            everything, most of the time going to formulas.ExcelModel
    python benchmarks/run.py --quick    without ExcelModel and without the million formulas
    python benchmarks/run.py --kinds    only the workbooks of fishsheets itself

It needs Linux or macOS, LibreOffice, and fishsheets installed with the extra `formualizer`.
"""

import argparse
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from fishsheets.evaluator.programs.libreoffice import find_program

REPEATS = 5
SIZES = [("wide", 30_000), ("rounds", 30_000), ("chain", 50_000), ("irregular", 30_000), ("wide", 100_000)]
YEARS_IN_HCL, YEARS_IN_EXPERIMENT = 2 * 100 * 30, 160 * 1000 * 30  # laws or combinations, replicates, years
HERE = Path(__file__).parent
# In other processes, because a child's peak memory starts from its parent's.
MAKE = "import sys, pathlib, workbooks; workbooks.FORMS[sys.argv[1]](pathlib.Path(sys.argv[2]), int(sys.argv[3]))"
COUNT = (
    "import sys, zipfile as z; a = z.ZipFile(sys.argv[1]); print(sum(a.read(n).count(b'<f>') for n in a.namelist()))"
)
STRIP = "import sys, pathlib, workbooks; workbooks.strip_stored_values(pathlib.Path(sys.argv[1]))"
PLAICE = HERE.resolve().parent.parent / "shared" / "data" / "xsa" / "ple-nsea" / "index.txt"
EXCEL_MODEL = "import sys, formulas; formulas.ExcelModel().loads(sys.argv[1]).finish().calculate()"
FORMUALIZER = "import sys, formualizer; formualizer.load_workbook(sys.argv[1]).evaluate_all()"
SCENARIOS = """
import sys, time, fishsheets
start = time.perf_counter()
book = fishsheets.load(sys.argv[1])
book.recalc()
first = time.perf_counter()
for number in range(20):
    book.recalc({"Stock!B1": number / 20}, "Stock!A4")
print((first - start) / ((time.perf_counter() - first) / 20))
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def measure(command: Sequence[object]) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed with status {status}: {command}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def in_turns(commands: dict[str, Sequence[object]], repeats: int) -> dict[str, Cost]:
    """Medians. Taking turns spreads the machine's moods over all; an untimed first turn fills the caches."""
    turns = [{name: measure(command) for name, command in commands.items()} for _ in range(repeats + 1)][1:]
    return {
        name: Cost(statistics.median(turn[name].seconds for turn in turns), max(turn[name].megabytes for turn in turns))
        for name in commands
    }


def python(code: str, *arguments: object) -> str:
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, cwd=HERE, capture_output=True, text=True, check=True).stdout.strip()


def own_command(*arguments: object) -> list[object]:
    return [sys.executable, "-m", "fishsheets", *arguments]


def compare_built(label: str, source: Path) -> tuple[float, float]:
    """Print the row of a workbook of our own. Return the seconds of its whole build, and of LibreOffice's run."""
    path = source.with_suffix(".xlsx")
    build = in_turns({"build": own_command("build", source, "-o", path)}, REPEATS)["build"]
    python(STRIP, path)
    return build.seconds, compare(label, path, with_excel_model=False)["libreoffice"].seconds


def compare_kinds(folder: Path) -> list[str]:
    notes = [f"The plaice XSA was not run: {PLAICE} is absent."]
    if PLAICE.exists():
        plaice = f"index_file = '{PLAICE}'\nfbar_ages = [2, 6]\n"
        (folder / "plaice.toml").write_text(f"kind = 'xsa'\n{plaice}")
        build, libreoffice = compare_built("plaice XSA", folder / "plaice.toml")
        notes = [
            f"A whole `build` of the plaice XSA takes {build:.0f} s: {build / libreoffice:.1f} times LibreOffice's run."
        ]
        ages = "".join(f"{age}{'+' * (age == 10)},{10 * age - 5},{105 - 10 * age}\n" for age in range(1, 11))
        (folder / "zones.csv").write_text(f"age,North,South\n{ages}")
        links = "[[law]]\ntype = 'ices-msy'\n[sharing]\ndistribution_file = 'zones.csv'\n"
        (folder / "advice.toml").write_text(f"kind = 'advice'\n{plaice}{links}")
        compare_built("plaice advice", folder / "advice.toml")
    for example in ("hcl", "hcl-experiment"):
        measure(own_command("new", example, folder))
    _, libreoffice = compare_built("hcl", folder / "hcl.toml")
    command = own_command("simulate", folder / "hcl-experiment.toml", "-o", folder / "tables.csv")
    ratio = libreoffice / YEARS_IN_HCL / (in_turns({"all": command}, REPEATS)["all"].seconds / YEARS_IN_EXPERIMENT)
    return [
        *notes,
        f"`simulate` does a replicate-year {ratio:,.0f} times as fast as LibreOffice does in the hcl workbook.",
    ]


def compare(label: str, path: Path, with_excel_model: bool) -> dict[str, Cost]:
    ours = own_command("recalc", path)
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    costs = in_turns(
        {
            "ours": ours,
            "ours, saving": [*ours, "-o", path.parent / "out" / "ours.xlsx"],
            "libreoffice": [
                find_program(),
                profile,
                "--headless",
                "--convert-to",
                "xlsx",
                "--outdir",
                path.parent / "out",
                path,
            ],
            "formualizer": [sys.executable, "-c", FORMUALIZER, path],
        },
        REPEATS,
    )
    own = costs["ours"]
    library = measure([sys.executable, "-c", EXCEL_MODEL, path]).seconds if with_excel_model else None
    cells = [
        label,
        f"{int(python(COUNT, path)):,}",
        f"{own.seconds:.2f} s, {own.megabytes:.0f} MB",
        "not run" if library is None else f"{library / own.seconds:.1f}",
        f"{costs['libreoffice'].seconds / own.seconds:.1f}",
        f"{costs['libreoffice'].seconds / costs['ours, saving'].seconds:.1f}",
        f"{costs['formualizer'].seconds / own.seconds:.2f}",
    ]
    print("|", " | ".join(cells), "|", flush=True)
    return costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--kinds", action="store_true")
    quick = (options := parser.parse_args()).quick
    only_kinds = options.kinds
    if find_program() is None:
        raise SystemExit("LibreOffice was not found")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    libreoffice = subprocess.run([str(find_program()), "--version"], capture_output=True, text=True).stdout.split()[1]
    packages = ", ".join(f"{name} {version(name)}" for name in ("formulas", "formualizer", "numpy"))
    machine = f"{os.cpu_count()} {platform.machine()} cores, Python {platform.python_version()}"
    print(f"{machine}, {packages}, LibreOffice {libreoffice}\n")
    print("| Form | Formulas | `recalc` | ExcelModel | LibreOffice | LibreOffice, against `recalc -o` | formualizer |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        if only_kinds:
            print("", *compare_kinds(Path(folder)), sep="\n")
            return
        for form, size in SIZES + ([] if quick else [("wide", 300_000), ("wide", 1_000_000)]):
            path = Path(folder, f"{form}{size}.xlsx")
            python(MAKE, form, path, size)
            compare(form, path, with_excel_model=size <= 50_000 and not quick)
        print("", *compare_kinds(Path(folder)), sep="\n")
        ratio = float(python(SCENARIOS, Path(folder, f"wide{SIZES[-1][1]}.xlsx")))
        print(f"On wide at {SIZES[-1][1]:,}, a further scenario in Python is {ratio:.0f} times as fast as the first.")


if __name__ == "__main__":
    main()
