"""Times fishsheets beside its peers, whole process against whole process, and prints Markdown.

    python benchmarks/run.py            everything
    python benchmarks/run.py --quick    without formulas.ExcelModel and the two largest workbooks
    python benchmarks/run.py --kinds    only `build`, `check`, `diff` and `recalc` of the project's own workbooks

It needs Linux or macOS, LibreOffice, and fishsheets installed with the extra `formualizer`.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from measuring import HERE, Command, Cost, in_turns, measure, own_command, print_row, python

from fishsheets.evaluator.programs.libreoffice import find_program

REPEATS = 3
SIZES = [("wide", 30_000), ("rounds", 30_000), ("chain", 50_000), ("irregular", 30_000), ("wide", 100_000)]
LARGE_SIZES = [("wide", 300_000), ("wide", 1_000_000)]
# Laws or combinations, replicates and years.
YEARS_IN_HCL = 2 * 100 * 30
YEARS_IN_EXPERIMENT = 160 * 1000 * 30
PLAICE = HERE.resolve().parent.parent / "shared" / "data" / "xsa" / "ple-nsea" / "index.txt"
DIFFERS = 1  # the exit status of `diff`

MAKE = "import sys, pathlib, workbooks; workbooks.FORMS[sys.argv[1]](pathlib.Path(sys.argv[2]), int(sys.argv[3]))"
COUNT = (
    "import sys, zipfile as z; a = z.ZipFile(sys.argv[1]); print(sum(a.read(n).count(b'<f>') for n in a.namelist()))"
)
STRIP = "import sys, pathlib, workbooks; workbooks.strip_stored_values(pathlib.Path(sys.argv[1]))"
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


def libreoffice(path: Path) -> Command:
    """It computes what has no stored value, and saves the file in the folder `out` beside it."""
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    return [find_program(), profile, "--headless", "--convert-to", "xlsx", "--outdir", path.parent / "out", path]


def formualizer(path: Path) -> Command:
    return [sys.executable, "-c", FORMUALIZER, path]


def ratio(cost: Cost, other: Cost) -> str:
    return f"{cost.seconds / other.seconds:.2f}"


def compare_forms(folder: Path, *, quick: bool) -> None:
    print_row("Form", "Formulas", "`recalc`", "over LibreOffice", "with `-o`", "over formualizer")
    print("|---|--:|--:|--:|--:|--:|")
    sizes = SIZES if quick else SIZES + LARGE_SIZES
    for form, size in sizes:
        path = folder / f"{form}{size}.xlsx"
        python(MAKE, form, path, size)
        commands = {
            "recalc": own_command("recalc", path),
            "saving": own_command("recalc", path, "-o", folder / "out" / "ours.xlsx"),
            "libreoffice": libreoffice(path),
            "formualizer": formualizer(path),
        }
        costs = in_turns(commands, REPEATS)
        print_row(
            form,
            f"{int(python(COUNT, path)):,}",
            costs["recalc"],
            ratio(costs["recalc"], costs["libreoffice"]),
            ratio(costs["saving"], costs["libreoffice"]),
            ratio(costs["recalc"], costs["formualizer"]),
        )
    size = SIZES[-1][1]
    gain = float(python(SCENARIOS, folder / f"wide{size}.xlsx"))
    print(f"\nOn wide at {size:,}, a further scenario in Python is {gain:.0f} times as fast as the first.")
    if not quick:
        form, size = SIZES[0]
        path = folder / f"{form}{size}.xlsx"
        library = measure([sys.executable, "-c", EXCEL_MODEL, path])
        gain = library.seconds / measure(own_command("recalc", path)).seconds
        print(f"On {form} at {size:,}, `recalc` is {gain:.0f} times as fast as the library's own `ExcelModel`.")
    print()


def compare_built(label: str, source: Path, edit: str) -> Cost:
    """Print the row of a workbook of our own, and return what LibreOffice's run costs."""
    sent = source.with_suffix(".xlsx")
    bare = source.with_name("bare.xlsx")
    edited = source.with_name("edited.xlsx")
    build = own_command("build", source, "-o", sent)
    measure(build)
    python(STRIP, shutil.copy(sent, bare))
    # What comes back has been edited, and saved by a spreadsheet program.
    measure(own_command("recalc", sent, "--set", edit, "-o", edited))
    measure(libreoffice(edited))
    commands = {
        "build": build,
        "check": own_command("check", sent),
        "diff": own_command("diff", sent, source.parent / "out" / edited.name),
        "libreoffice": libreoffice(bare),
        "recalc": own_command("recalc", bare),
        "formualizer": formualizer(bare),
    }
    costs = in_turns(commands, REPEATS, {"diff": DIFFERS})
    peers = {"build": "libreoffice", "check": "libreoffice", "diff": "libreoffice", "recalc": "formualizer"}
    cells = [f"{ratio(costs[name], costs[peer])} ({costs[name]})" for name, peer in peers.items()]
    print_row(label, f"{int(python(COUNT, sent)):,}", *cells)
    return costs["libreoffice"]


def compare_plaice(folder: Path) -> None:
    plaice = f"index_file = '{PLAICE}'\nfbar_ages = [2, 6]\n"
    (folder / "plaice.toml").write_text(f"kind = 'xsa'\n{plaice}")
    compare_built("plaice XSA", folder / "plaice.toml", "min_nse=0.35")
    labels = [*map(str, range(1, 10)), "10+"]
    ages = "".join(f"{label},{10 * age - 5},{105 - 10 * age}\n" for age, label in enumerate(labels, start=1))
    (folder / "zones.csv").write_text(f"age,North,South\n{ages}")
    links = "[[law]]\ntype = 'ices-msy'\n[sharing]\ndistribution_file = 'zones.csv'\n"
    (folder / "advice.toml").write_text(f"kind = 'advice'\n{plaice}{links}")
    compare_built("plaice advice", folder / "advice.toml", "min_nse=0.35")


def compare_kinds(folder: Path) -> None:
    print_row("Workbook", "Formulas", "`build`", "`check`", "`diff`", "`recalc`, over formualizer")
    print("|---|--:|--:|--:|--:|--:|")
    if PLAICE.exists():
        compare_plaice(folder)
    for example in ("hcl", "hcl-experiment"):
        measure(own_command("new", example, folder))
    in_sheet = compare_built("hcl", folder / "hcl.toml", "natural_mortality=0.25")
    command = own_command("simulate", folder / "hcl-experiment.toml", "-o", folder / "tables.csv")
    simulated = in_turns({"simulate": command}, REPEATS)["simulate"]
    gain = (in_sheet.seconds / YEARS_IN_HCL) / (simulated.seconds / YEARS_IN_EXPERIMENT)
    print(f"\n`simulate` does a replicate-year {gain:,.0f} times as fast as LibreOffice does in the hcl workbook.")
    if not PLAICE.exists():
        print(f"The plaice workbooks were not run: {PLAICE} is absent.")


def print_machine() -> None:
    answer = subprocess.run([str(find_program()), "--version"], capture_output=True, text=True).stdout
    packages = ", ".join(f"{name} {version(name)}" for name in ("formulas", "formualizer", "numpy"))
    machine = f"{os.cpu_count()} {platform.machine()} cores, Python {platform.python_version()}"
    print(f"{machine}, {packages}, LibreOffice {answer.split()[1]}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--kinds", action="store_true")
    options = parser.parse_args()
    if find_program() is None:
        raise SystemExit("LibreOffice was not found")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        if not options.kinds:
            compare_forms(Path(folder), quick=options.quick)
        compare_kinds(Path(folder))


if __name__ == "__main__":
    main()
