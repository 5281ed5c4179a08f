"""Times `build` and `check` of a simulated trawl survey at two sizes, ten times apart.

python benchmarks/survey.py
"""

import tempfile
from pathlib import Path

from measuring import measure, own_command, python

SIZES = ((500, 5_000, 20), (5_000, 50_000, 200))  # stations, aged fish and strata
WRITE = """
import sys, pathlib
sys.path.insert(0, "../tests/helpers")
from simulated_surveys import hauls
folder, keys = pathlib.Path(sys.argv[1]), 'kind = "survey"\\n'
for name, table in hauls(*map(int, sys.argv[2:])).items():
    table.to_csv(folder / name, index=False)
    keys += f'{name[:-4]}_file = "{name}"\\n'
(folder / "in.toml").write_text(keys)
"""


def main() -> None:
    print("| Stations | Aged fish | Strata | `build` | `check` |\n|--:|--:|--:|--:|--:|")
    seconds = []
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            python(WRITE, folder, *size)
            book = Path(folder, "out.xlsx")
            costs = [
                measure(own_command(*words))
                for words in (("build", Path(folder, "in.toml"), "-o", book), ("check", book))
            ]
        cells = [
            *(f"{count:,}" for count in size),
            *(f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB" for cost in costs),
        ]
        print("|", " | ".join(cells), "|", flush=True)
        seconds.append([cost.seconds for cost in costs])
    build, check = (large / small for small, large in zip(*seconds, strict=True))
    print(f"\nTen times the data takes {build:.1f} times as long to build, and {check:.1f} times as long to check.")


if __name__ == "__main__":
    main()
