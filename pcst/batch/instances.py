"""From a case's files to the instances that a batch solves.

Each kind of case imports only its own share of SciPy, Pillow and Arrow.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pcst.batch.cases import Case, ReadingOptions
from pcst.batch.rows import Row
from pcst.formats.hints import Goal
from pcst.formats.reading import read_sources
from pcst.formats.text.sources import open_sources
from pcst.model.errors import InputError
from pcst.model.groups import GroupGraph, GroupQuery
from pcst.model.instance import Instance
from pcst.model.solution import Solution
from pcst.solvers import running
from pcst.solvers.transformations.controls import named_nodes, with_controls
from pcst.solvers.transformations.forcing import Restriction

if TYPE_CHECKING:
    from pcst.formats.images.masks import Mask
    from pcst.images.support import Support

_MOST_SUBGRAPHS_TRIED = 100


@dataclass(frozen=True, eq=False)
class Subject:
    """What algorithms are compared on. For an image, `support` is what `gw` found on its grid."""

    restriction: Restriction
    support: "Support | None" = None
    truth: "Mask | None" = None

    @property
    def run(self) -> Callable[..., Solution]:
        if self.support is None:
            return running.run
        from pcst.images.solving import solve_grid

        return solve_grid

    def support_of(self, solution: Solution) -> "Support":
        assert self.support is not None
        return replace(self.support, solution=solution)

    def scored(self, row: Row, solution: Solution) -> Row:
        """The row of an answer, with its pixels and scores where it is one on an image."""
        if self.support is None:
            return row
        from pcst.images.support import score

        found = self.support_of(solution)
        scores: dict[str, Any] = score(found.mask, self.truth.pixels) if self.truth else {}
        notes = "; ".join((*self.support.notes, *(self.truth.notes if self.truth else ())))
        return replace(
            row, pixels=found.pixels, pixel_edge_cost=found.edge_cost, message=notes, **scores
        )


class Loaded:
    """A case that keeps the last of what it made: its graph, a subgraph of that, its subject."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._kept: dict[str, tuple[object, Any]] = {}

    def subject(self, reading: ReadingOptions, trees: int) -> Subject:
        def make() -> Subject:
            if reading.pairs and (self._case.is_image or reading.is_for_groups):
                raise InputError("pairs cannot be combined with images or groups")
            if self._case.is_image:
                return self._image(reading, trees)
            graph = self._query(reading) if reading.is_for_groups else self._instance(reading)
            if reading.pairs and isinstance(graph, Instance):
                graph = graph.with_pairs(reading.pairs)
            controls = dict(reading.controls)
            if "sources" in controls and isinstance(graph, Instance):
                controls["sources"] = named_nodes(graph, controls["sources"])
            return Subject(Restriction(with_controls(graph, **controls)))

        subject: Subject = self._keep("subject", (reading, trees), make)
        return subject

    def _keep(self, slot: str, key: object, make: Callable[[], Any]) -> Any:
        if slot not in self._kept or self._kept[slot][0] != key:
            self._kept.pop(slot, None)  # so that two large graphs are never held at once
            self._kept[slot] = key, make()
        return self._kept[slot][1]

    def _instance(self, reading: ReadingOptions) -> Instance:
        if self._case.generated:
            from pcst.model.generators import generate

            instance = generate(*self._case.generated)
        else:
            controls = dict(reading.controls)
            forest = "tree_cost" in controls
            goal = Goal(
                reading.root, forest or bool(reading.pairs), forest and "sources" not in controls
            )
            return read_sources(open_sources(*self._case.files), reading.hints, goal)
        if reading.root is None:
            return instance
        return replace(instance, root=instance.index_of(reading.root, "root"))

    def _image(self, reading: ReadingOptions, trees: int) -> Subject:
        from pcst.api.images import find_support
        from pcst.formats.images.masks import read_truth
        from pcst.formats.images.reading import read_picture

        if reading.controls:
            raise InputError("an image takes no controls; give it a number or share of pixels")
        picture = read_picture(self._case.files[0])
        options: dict[str, Any] = dict(reading.image, method=reading.image_method)
        support = find_support(picture, trees=None if trees == 1 else trees, **options)
        try:
            truth = read_truth(self._case.truth, picture) if self._case.truth else None
        except InputError as error:  # the comparison stands without scores
            note = f"no scores, since {error.plain}"
            noted = replace(support.prize_map, notes=(*support.prize_map.notes, note))
            support, truth = replace(support, prize_map=noted), None
        return Subject(Restriction(support.instance), support, truth)

    def _query(self, reading: ReadingOptions) -> GroupQuery:
        from pcst.formats.groups.reading import read_group_sources

        if self._case.generated:
            raise InputError("a generated graph has no groups")
        graph = self._keep(
            "graph",
            reading.hints,
            lambda: read_group_sources(open_sources(*self._case.files), reading.hints),
        )
        query: GroupQuery = self._keep(
            "query", (graph, reading.groups, reading.draw), lambda: self._drawn(graph, reading)
        )
        return replace(query, lambda_=reading.lambda_)

    def _drawn(self, graph: GroupGraph, reading: ReadingOptions) -> GroupQuery:
        """As in the paper, a subgraph with too few groups gives way to another."""
        from pcst.solvers.groups.sampling import breadth_first_subgraph, random_query

        if (draw := reading.draw) is None:
            return graph.query(reading.groups)
        wanted = set(map(graph.find_group, reading.groups))
        seeds = np.random.SeedSequence([draw.seed, draw.number])
        for seed in seeds.generate_state(_MOST_SUBGRAPHS_TRIED).tolist():
            part = breadth_first_subgraph(graph, draw.subgraph, seed) if draw.subgraph else graph
            is_rich = wanted <= part.groups.keys() and len(part.groups) >= (draw.groups or 0)
            if is_rich or len(graph.groups) < (draw.groups or 0):
                break
        if draw.groups is None:
            return part.query(reading.groups)
        return random_query(part, draw.groups, by_size=draw.by_size, seed=seed)
