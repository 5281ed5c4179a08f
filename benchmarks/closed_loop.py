"""Times a closed loop with its replicates assessed together and one by one, and measures its memory.

python benchmarks/closed_loop.py
"""

import re
import tempfile
from pathlib import Path

from measuring import Cost, measure, own_command

import fishsheets

CHUNK = 250
YEARS = 30
FEW = 8  # replicates one by one: each costs the same, so a few stand for a thousand


def cost(folder: Path, replicates: int, chunk: int, workers: int) -> Cost:
    """Of the example's second law."""
    head, _, law, _ = fishsheets.new("closed-loop", folder).read_text("utf-8").split("[[law]]")
    for key, value in (("replicates", replicates), ("chunk", chunk), ("years", YEARS)):
        head = re.sub(rf"(?m)^{key} = \d+", f"{key} = {value}", head)
    head = head.replace("periods =", "# periods =")
    (folder / "in.toml").write_text(f"{head}[[law]]{law}", "utf-8")
    found = measure(own_command("simulate", folder / "in.toml", "-o", folder / "out.csv", "--workers", str(workers)))
    memory = f"{found.megabytes:.0f} MB" if workers == 1 else "not measured"
    print(f"| {replicates:,} | {chunk:,} | {workers} | {found.seconds:.1f} s | {memory} |", flush=True)
    return found


def main() -> None:
    print("| Replicates | Chunk | Workers | Time | Peak memory |\n|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        one = max(2, CHUNK)
        many = 4 * CHUNK
        runs = (2, 1, 1), (2 + FEW, 1, 1), (one, CHUNK, 1), (many, CHUNK, 1), (many, many, 1), (many, CHUNK, 2)
        two, more, one_chunk, whole, _, shared = (cost(Path(name), *run) for run in runs)
    one_by_one = (more.seconds - two.seconds) / FEW  # without the program's start, which the other side keeps
    print(f"\nTogether, a replicate costs {one_by_one / (whole.seconds / many):.0f} times less than one by one.")
    print(f"Four times the replicates take {whole.megabytes / one_chunk.megabytes:.2f} times the memory.")
    print(f"Two workers are {whole.seconds / shared.seconds:.1f} times as fast as one.")


if __name__ == "__main__":
    main()
