"""Several answers to one question: the runs, the uploaded solutions, and which is the best."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pcst.batch.attempts import Result, attempt, described, failure
from pcst.batch.instances import Subject
from pcst.batch.rows import Row, with_gaps
from pcst.batch.settings import Setting
from pcst.formats.text.sources import Source
from pcst.formats.tree_reading import read_tree
from pcst.model.claims import ranks
from pcst.model.errors import PcstError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph, Outcome, Solution
from pcst.solvers.transformations.forcing import Restriction
from pcst.validation import checked

_PLAIN_QUESTION = str(Setting("gw").question)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Both mappings are by label. An uploaded solution has a result, but no setting."""

    subject: Subject
    time_limit: float
    settings: dict[str, Setting]
    results: dict[str, Result] = field(default_factory=dict)

    @property
    def restriction(self) -> Restriction:
        return self.subject.restriction

    @cached_property
    def rows(self) -> list[Row]:
        return with_gaps([result.row for result in self.results.values()])

    @cached_property
    def solutions(self) -> dict[str, Solution]:
        return {label: each.solution for label, each in self.results.items() if each.solution}

    @cached_property
    def winners(self) -> list[str]:
        """The best of those that answer the first one's question. A forest is no tree's rival."""
        questions = {label: self.results[label].row.question for label in self.solutions}
        alike = [x for x in questions if questions[x] == next(iter(questions.values()))]
        keys = ranks([self.solutions[label] for label in alike]) if alike else []
        return [
            x for x, key in zip(alike, keys, strict=True) if np.allclose(key, min(keys), 1e-9, 0)
        ]

    @property
    def best(self) -> Solution | None:
        return self.solutions[self.winners[0]] if self.winners else None

    def run(
        self, setting: Setting, monitor: Monitor, graph: Graph | None = None, trace: bool = False
    ) -> Result:
        """On the comparison's graph, or on a variant of it."""
        restriction = replace(self.restriction, graph=graph) if graph else self.restriction
        blank = Row(
            instance=restriction.graph.name,
            algorithm=setting.label,
            time_limit=self.time_limit,
            question=str(setting.question),
        )
        if monitor.stopped:
            return Result(replace(blank, status="stopped", message="it was not started"))
        result = attempt(restriction, setting, blank, monitor, trace, self.subject.run)
        if result.solution is None:
            return result
        return replace(result, row=self.subject.scored(result.row, result.solution))

    def add_uploads(self, files: Sequence[Source]) -> None:
        graph = self.restriction.restricted
        for file in files:
            label = f"{file.name} (file)" if file.name in self.results else file.name
            blank = Row(instance=graph.name, algorithm=label, question=_PLAIN_QUESTION)
            try:
                solution = _read_answer(file, graph)
                row = replace(described(blank, graph).with_solution(solution), seconds=None)
                self.results[label] = Result(row, solution)
            except PcstError as error:
                self.results[label] = failure(blank, error)


def _read_answer(file: Source, graph: Graph) -> Solution:
    """A file is data: it is parsed, and it passes the check of every answer."""
    if isinstance(graph, Instance):
        tree = read_tree(file, graph)
    else:
        bare = Instance(graph.edges, graph.costs, np.zeros(graph.node_count), labels=graph.labels)
        tree = read_tree(file, bare)
    checked(graph, Outcome(tree.node_indices, tree.edge_indices), file.name)
    return replace(tree, instance=graph)
