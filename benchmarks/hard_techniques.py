"""What each technique for hard instances brings, by its switch, on instances that it is for."""

from functools import cache
from statistics import mean
from typing import Any

from benchmarks import hard, reference
from benchmarks.timing import print_table
from pcst.model.solution import Solution

_SPARSE = ("pace2-instance025", "pace2-instance077", "pace3-instance115", "pace3-instance129")
_UNPROVEN = ("pace3-instance073", "pace3-instance087", "i640-314", "bip52nu")
_BOTH = "nearest-vertex,short-link"  # either does most of the other's work
_TECHNIQUES: dict[str, tuple[dict[str, Any], tuple[str, ...]]] = {
    "lp": ({"lp": False}, ("pace2-instance051", "pace2-instance181", "pace3-instance101")),
    "subsets": ({"subsets": False}, ("pace1-instance152", "pace3-instance002")),
    "annealing": ({"annealing": False}, _UNPROVEN),
    "unions": ({"unions": False}, _UNPROVEN),
    **{
        name: ({"without": name}, _SPARSE)
        for name in ("bottleneck", "nearest-vertex", "short-link", _BOTH, "articulation")
    },
}
_LIMIT, _LIMIT_FOR_TREES = 10, 6  # seconds


@cache
def _solve(case: hard.Case, **options: Any) -> Solution:
    return case.solve(_LIMIT_FOR_TREES if case.name in _UNPROVEN else _LIMIT, **options)


def _summary(subset: list[hard.Case], **options: Any) -> str:
    runs = [(case, _solve(case, **options)) for case in subset]
    proven = sum(found.status == "optimal" for _, found in runs)
    gap = mean(max(case.gap(found.objective), 0) for case, found in runs)
    return f"{proven}, {sum(found.seconds for _, found in runs):.1f} s, {gap:.3%}"


def main() -> None:
    print("## What each technique brings\n")
    if not (by_name := {case.name: case for case in hard.cases()}):
        print(f"Skipped: {reference.MISSING}.\n")
        return
    print(
        "`branch-and-bound` in one thread, with everything on and with one switch off: the proofs, "
        "the time in all, and the mean gap to the best known tree. Each technique runs on hard "
        f"instances of the kind that it is for, with {_LIMIT} s each, or {_LIMIT_FOR_TREES} s "
        "where only the trees are compared.\n"
    )
    rows = []
    for switch, (options, names) in _TECHNIQUES.items():
        subset, listed = [by_name[name] for name in names], ", ".join(names)
        rows.append((f"`{switch}`", listed, _summary(subset), _summary(subset, **options)))
    print_table(("Switch", "Instances", "On", "Off"), rows)


if __name__ == "__main__":
    main()
