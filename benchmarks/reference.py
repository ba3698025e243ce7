"""The reference instances with proven optima. They are other people's data, kept outside the repo.

`PCST_REFERENCE` names the folder that holds `data/reference.csv`; by default it is `../shared`.
docs/benchmark-data.md says where the files come from and how they are laid out.
"""

import csv
import os
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(os.environ.get("PCST_REFERENCE", Path(__file__).resolve().parents[2] / "shared"))
DATA = FOLDER / "data"
MISSING = "the reference data is absent; set PCST_REFERENCE as docs/benchmark-data.md says"


@dataclass(frozen=True)
class Row:
    path: Path
    problem: str
    set: str
    optimum: float
    pcst_fast_objective: float | None
    dapcstp_seconds: float | None

    @property
    def name(self) -> str:
        return self.path.name.removesuffix(".gz").removesuffix(".stp")


def rows(problem: str | None = None) -> list[Row]:
    """The rows of `reference.csv`; none where the data is absent."""
    if not DATA.is_dir():
        return []
    with (DATA / "reference.csv").open(newline="") as file:
        return [
            Row(
                DATA / row["file"],
                row["problem"],
                row["set"],
                float(row["optimum"]),
                float(row["pcst_fast_objective"]) if row["pcst_fast_objective"] else None,
                float(row["dapcstp_seconds"]) if row["dapcstp_seconds"] else None,
            )
            for row in csv.DictReader(file)
            if problem in (None, row["problem"])
        ]
