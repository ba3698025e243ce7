"""DPBF: settle the lightest tree for each node and set of groups until one meets all groups."""

import numpy as np

from pcst.model.runs.monitor import Monitor
from pcst.solvers.groups.exact.subsets import GrownPath, SubsetOptions, SubsetSearch
from pcst.solvers.groups.group_paths import GroupPaths, JoinedPaths, find_group_paths, path_to_group
from pcst.solvers.groups.method import GroupMethod, GroupResult
from pcst.solvers.groups.narration import GroupNarration
from pcst.solvers.groups.network import NEVER_STOP
from pcst.solvers.groups.problem import GroupProblem

PROGRAM_LINES = (
    "take the lightest tree (node, groups):",
    "  grow it along each edge of its node",
    "  merge it with others at its node",
)


def search(
    problem: GroupProblem,
    monitor: Monitor,
    narration: GroupNarration | None,
    memory_limit: float,
    options: SubsetOptions | None = None,
    group_paths: GroupPaths | None = None,
) -> GroupResult:
    """Run the program. With `group_paths`, paths to the missing groups complete its best state."""
    groups = list(range(len(problem.members)))
    program = SubsetSearch(problem, groups, options or SubsetOptions(), memory_limit)
    finished = program.run(monitor)
    stats = {"states": program.settled}
    if program.best is None:
        return GroupResult(None, program.bound, True, stats=stats)
    node, met = program.best
    grown_paths = program.grown_paths(node, met)
    nodes = [grown_path.path.nodes for grown_path in grown_paths]
    missing = [group for group in groups if not met >> group & 1]
    if group_paths:
        nodes += [path_to_group(problem, group_paths, group, node).nodes for group in missing]
    if narration:
        # The trees that meet one group are the paths to it, so those are shown as the searches.
        shown = group_paths or find_group_paths(
            problem, groups, NEVER_STOP, np.array([node], np.int32)
        )
        assert shown is not None
        narration.show_searches(problem, shown, node, 0)
        narrate_grown_paths(narration, grown_paths, groups, 1, 2)
        narration.join(
            problem, shown, JoinedPaths(node, nodes[0], [(group, node) for group in missing]), 3
        )
    return GroupResult(np.concatenate(nodes), program.bound, not finished, stats=stats)


def narrate_grown_paths(
    narration: GroupNarration,
    grown_paths: list[GrownPath],
    groups: list[int],
    grow_line: int,
    merge_line: int,
) -> None:
    for path, bits, weight in grown_paths:
        met = narration.listed(group for bit, group in enumerate(groups) if bits >> bit & 1)
        first, last = narration.title(path.nodes[0]), narration.title(path.nodes[-1])
        growth = f"grows to {last}" if len(path.edges) else "stays there"
        if bits.bit_count() > 1:
            sentence = f"Two trees merge at {first} to meet {met}. The result {growth}"
        else:
            sentence = f"The tree for {met} starts at {first}, {growth}"
        line = merge_line if bits.bit_count() > 1 else grow_line
        narration.add(path, f"{sentence} and weighs {weight:.4g}.", line)


_METHOD = GroupMethod(search, (*PROGRAM_LINES, "until a tree meets all groups"))
solve = _METHOD.solve


def warm_up() -> None:
    _METHOD.warm_up(memory_limit=1.0)
