"""The process in which SCIP runs. It is started as a script and knows nothing of graphs.

It reads a program from standard input, then sends each LP solution back and waits for cuts. So the
caller always holds the best tree and bound, and can kill this process at any moment.
"""

import math
import os
import pickle
import signal
import sys
import threading
import time
from itertools import pairwise
from typing import Any, BinaryIO

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Model
from pyscipopt.scip import Expr, ExprCons, Term

_SETTINGS: dict[str, Any] = {
    "misc/catchctrlc": False,
    "misc/usesymmetry": 0,  # it cannot see the cuts that are still to come
    "misc/allowstrongdualreds": False,
    "branching/pscost/priority": 100_000,  # strong branching without new cuts tells little
    "lp/pricing": "q",
    "presolving/maxrestarts": 0,
    "separating/maxstallroundsroot": 50,
    "separating/maxstallrounds": 5,
}


class Channel:
    def __init__(self, source: BinaryIO, sink: BinaryIO) -> None:
        self._source, self._sink = source, sink

    def send(self, *message: Any) -> None:
        pickle.dump(message, self._sink)
        self._sink.flush()

    def receive(self) -> Any:
        try:
            return pickle.load(self._source)
        except (EOFError, pickle.UnpicklingError):  # the caller is gone
            os._exit(0)


class CallersCuts(Conshdlr):
    """A constraint whose rows the caller supplies."""

    def __init__(self, channel: Channel, variables: list[Any]) -> None:
        self._channel, self._variables = channel, variables
        self._columns: list[Any] = []

    def consinitsol(self, constraints: Any) -> None:
        self._columns = [self.model.getTransformedVar(each) for each in self._variables]

    def conssepalp(self, constraints: Any, nusefulconss: int) -> dict[str, Any]:
        return {"result": self._exchange("separate") or SCIP_RESULT.DIDNOTFIND}

    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> Any:
        return {"result": self._exchange("enforce") or SCIP_RESULT.FEASIBLE}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return self.conscheck(None, None)

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        values = np.array([self.model.getSolVal(solution, each) for each in self._variables])
        self._channel.send("check", values, -math.inf, 0)
        cuts, _limit = self._channel.receive()
        return {"result": SCIP_RESULT.FEASIBLE if cuts is None else SCIP_RESULT.INFEASIBLE}

    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        locks = nlockspos + nlocksneg
        for variable in self._variables:
            locked = variable if constraint.isOriginal() else self.model.getTransformedVar(variable)
            self.model.addVarLocksType(locked, locktype, locks, locks)

    def _exchange(self, purpose: str) -> Any:
        model = self.model
        values = np.array([column.getLPSol() for column in self._columns])
        bound = model.getSolObjVal(None) if model.getDepth() == 0 else model.getDualbound()
        self._channel.send(purpose, values, bound, model.getNNodes())
        cuts, limit = self._channel.receive()
        if limit < model.getObjlimit():
            model.setObjlimit(limit)
        if cuts is None:
            return None
        for columns, coefficients in _split(*cuts):
            row = model.createEmptyRowUnspec("cut", lhs=0.0, local=False)
            model.cacheRowExtensions(row)
            for column, coefficient in zip(columns, coefficients, strict=True):
                model.addVarToRow(row, self._columns[column], coefficient)
            model.flushRowExtensions(row)
            infeasible = model.addCut(row, forcecut=True)
            model.releaseRow(row)
            if infeasible:
                return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED


def _split(starts: Any, columns: Any, coefficients: Any) -> list[tuple[list[int], list[float]]]:
    spans = pairwise(starts.tolist())
    return [(columns[a:b].tolist(), coefficients[a:b].tolist()) for a, b in spans]


def solve(channel: Channel, job: dict[str, Any]) -> tuple[str, float, int]:
    model = Model()
    model.hideOutput()
    for switch in (model.setPresolve, model.setHeuristics, model.setSeparating):
        switch(SCIP_PARAMSETTING.OFF)
    model.setParams(_SETTINGS)
    described = zip(*(job[key].tolist() for key in ("objective", "lower", "integral")), strict=True)
    variables = [
        model.addVar(vtype="B" if integral else "C", lb=lower, ub=1.0, obj=objective)
        for objective, lower, integral in described
    ]
    for variable in variables[: job["preferred"]]:
        model.chgVarBranchPriority(variable, 1)
    terms = [Term(variable) for variable in variables]
    for matrix, lower, upper, removable in job["rows"]:
        sides = [None if math.isinf(side) else side for side in (lower, upper)]
        for columns, coefficients in _split(*matrix):
            row = Expr({terms[c]: value for c, value in zip(columns, coefficients, strict=True)})
            model.addCons(ExprCons(row, *sides), removable=removable, dynamic=removable)
    handler = CallersCuts(channel, variables)
    model.includeConshdlr(
        handler,
        "caller",
        "cuts from the caller",
        enfopriority=-2_000_000,
        chckpriority=-2_000_000,
        sepapriority=1,
        sepafreq=1,
    )
    model.addPyCons(model.createCons(handler, "caller"))
    if job["limit"] < math.inf:
        model.setObjlimit(job["limit"])
    model.optimizeNogil()
    result = model.getStatus(), model.getDualbound(), model.getNNodes()
    model.freeProb()
    return result


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller stops us, and keeps its tree
    # SCIP prints to standard output whatever it is told, so the messages take a copy of it.
    channel = Channel(sys.stdin.buffer, os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)
    threading.Thread(target=_leave_with, args=(os.getppid(),), daemon=True).start()
    channel.send("ready")
    while True:
        channel.send("done", *solve(channel, channel.receive()))


if __name__ == "__main__":
    main()
