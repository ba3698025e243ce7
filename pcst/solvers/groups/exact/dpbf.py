"""DPBF: settle the lightest tree for each node and set of groups until one meets all groups."""

import numpy as np

from pcst.model.runs.control import Control
from pcst.solvers.groups.exact.subsets import Limb, Plan, Program
from pcst.solvers.groups.fronts import Fronts, Joined, find_fronts, front_path
from pcst.solvers.groups.method import Found, Method
from pcst.solvers.groups.network import NEVER_STOP
from pcst.solvers.groups.story import Story
from pcst.solvers.groups.task import Task

PROGRAM_LINES = (
    "take the lightest tree (node, groups):",
    "  grow it along each edge of its node",
    "  merge it with others at its node",
)


def search(
    task: Task,
    control: Control,
    story: Story | None,
    memory_limit: float,
    plan: Plan | None = None,
    fronts: Fronts | None = None,
) -> Found:
    """Run the program. With `fronts`, its best state is completed by paths to missing groups."""
    groups = list(range(len(task.members)))
    program = Program(task, groups, plan or Plan(), memory_limit)
    finished = program.run(control)
    stats = {"states": program.settled}
    if program.best is None:
        return Found(None, program.bound, True, stats=stats)
    node, met = program.best
    limbs = program.limbs(node, met)
    nodes = [limb.path.nodes for limb in limbs]
    missing = [group for group in groups if not met >> group & 1]
    if fronts:
        nodes += [front_path(task, fronts, group, node).nodes for group in missing]
    if story:
        # The trees that meet one group are the fronts, whether or not they were searched apart.
        shown = fronts or find_fronts(task, groups, NEVER_STOP, np.array([node], np.int32))
        assert shown is not None
        story.spread(task, shown, node, 0)
        tell_limbs(story, limbs, groups, 1, 2)
        story.join(task, shown, Joined(node, nodes[0], [(group, node) for group in missing]), 3)
    return Found(np.concatenate(nodes), program.bound, not finished, stats=stats)


def tell_limbs(
    story: Story, limbs: list[Limb], groups: list[int], grow_line: int, merge_line: int
) -> None:
    for path, bits, weight in limbs:
        met = story.listed(group for bit, group in enumerate(groups) if bits >> bit & 1)
        first, last = story.title(path.nodes[0]), story.title(path.nodes[-1])
        growth = f"grows to {last}" if len(path.edges) else "stays there"
        if bits.bit_count() > 1:
            sentence = f"Two trees merge at {first} to meet {met}. The result {growth}"
        else:
            sentence = f"The tree for {met} starts at {first}, {growth}"
        line = merge_line if bits.bit_count() > 1 else grow_line
        story.add(path, f"{sentence} and weighs {weight:.4g}.", line)


_METHOD = Method(search, (*PROGRAM_LINES, "until a tree meets all groups"))
solve = _METHOD.solve


def warm_up() -> None:
    _METHOD.warm_up(memory_limit=1.0)
