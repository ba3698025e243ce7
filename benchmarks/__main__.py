"""Run the benchmarks and put their figures into docs/benchmarks.md.

`python -m benchmarks` runs all; `python -m benchmarks gw images` renews only those sections.
"""

import re
import subprocess
import sys
from pathlib import Path

from benchmarks import reference

PAGE = Path(__file__).resolve().parents[1] / "docs" / "benchmarks.md"
NAMES = (
    "gw",
    "photographs",
    "verdicts",
    "strokes",
    "recovery",
    "images",
    "first_call",
    "city",
    "small_calls",
    "steiner_forest",
    "polish",
    "exact",
    "hard",
    "hard_techniques",
    "controls",
    "milp",
    "groups",
    "groups_dblp",
    "reading",
    "maps",
    "rasters",
    "batch",
    "app",
    "classroom",
)


def main(names: list[str]) -> None:
    if not reference.DATA.is_dir():
        sys.exit(reference.MISSING)
    if unknown := set(names) - set(NAMES):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are {', '.join(NAMES)}")
    for name in names or NAMES:
        # A process each, so that memory figures and warm caches do not carry over.
        command = [sys.executable, "-m", f"benchmarks.{name}"]
        figures = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        print(figures, flush=True)
        head, *parts = re.split(
            r"^<!-- benchmarks\.(\w+) -->\n", PAGE.read_text("utf-8"), flags=re.M
        )
        sections = dict(zip(parts[::2], parts[1::2], strict=True)) | {
            name: figures.strip() + "\n\n"
        }
        body = "".join(f"<!-- benchmarks.{n} -->\n{sections[n]}" for n in NAMES if n in sections)
        PAGE.write_text(head + body, "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
