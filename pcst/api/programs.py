"""Another program as an algorithm: it gets an STP file, and writes a solution file."""

import hashlib
import os
import re
import shlex
import shutil
import subprocess
import tempfile
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO, ClassVar

from pcst.formats.graphs.stp import write_stp
from pcst.formats.tree_reading import read_tree
from pcst.model.errors import InputError, SolverError
from pcst.model.instance import PROBLEM_TITLES, Instance
from pcst.model.runs.monitor import Monitor, in_background
from pcst.model.solution import Outcome
from pcst.parallel.cores import end_descendants
from pcst.solvers import registry
from pcst.solvers.plugins import POLL_SECONDS, NoAnswerInTime
from pcst.validation import checked

_SECONDS_TO_FINISH = 1.0  # between asking a program to end and killing it
_BYTES_OF_OUTPUT_READ = 4_000
_PLACES = ("{stp}", "{sol}")


@dataclass(frozen=True)
class Program:
    name: str
    words: tuple[str, ...]
    digest: str  # of the words, and of the files that they name
    is_program: ClassVar[bool] = True

    @classmethod
    def parse(cls, name: str, line: str) -> "Program":
        """Split a command as a shell would. Only the command line calls this."""
        registry.check_own_name(name)
        try:
            words = shlex.split(line.replace("\\", "\\\\") if os.name == "nt" else line)
        except ValueError as error:
            raise InputError(f"the command of {name} cannot be read: {error}".lower()) from None
        if not all(place in line for place in _PLACES):
            raise InputError(
                f"the command of {name} must hold {{stp}}, the instance that it reads, "
                "and {sol}, the solution that it writes"
            )
        digest = hashlib.sha256(repr(words).encode())
        for path in (shutil.which(words[0]), *words[1:]):
            if path and os.path.isfile(path):
                digest.update(repr((os.path.getsize(path), os.path.getmtime(path))).encode())
        return cls(name, tuple(words), digest.hexdigest()[:15])

    @property
    def origin(self) -> "Program":
        return self

    def load(self) -> None:
        problems = [problem for problem in PROBLEM_TITLES if problem != "group"]
        registry.add(self.name, "Your own program", self, problems)

    def solve(self, instance: Instance, monitor: Monitor, *, trace: bool = False) -> Outcome:
        """The clock runs only while the program does."""
        with tempfile.TemporaryDirectory(prefix="pcst-", ignore_cleanup_errors=True) as folder:
            stp, sol = Path(folder, "instance.stp"), Path(folder, "answer.sol")
            with monitor.paused():
                numbered = replace(instance, labels=range(1, instance.node_count + 1))
                stp.write_bytes(write_stp(numbered))
            paths = dict(zip(_PLACES, map(str, (stp, sol)), strict=True))
            words = [re.sub("{stp}|{sol}", lambda x: paths[x[0]], word) for word in self.words]
            with Path(folder, "output").open("w+b") as output:
                status = self._run(words, output, monitor)
                last_words = _last_line(output)
            if status:
                raise SolverError(f"{self.name} ended with status {status}{last_words}")
            if not sol.is_file() or not sol.stat().st_size:
                if status is None:
                    raise NoAnswerInTime.of(self.name, monitor)
                raise SolverError(f"{self.name} wrote no solution to {{sol}}{last_words}")
            with monitor.paused():
                return replace(self._read(sol, numbered), interrupted=status is None)

    def _run(self, words: list[str], output: BinaryIO, monitor: Monitor) -> int | None:
        """The exit status, or None if the program had to be ended."""
        try:
            child = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        except OSError as error:
            cause = str(error.strerror).lower()
            raise SolverError(f"{self.name} cannot start {words[0]!r}: {cause}") from None
        ended = in_background(child.wait)  # waiting with a timeout would poll, and blur the time
        while not monitor.should_stop:
            with suppress(TimeoutError):
                status = ended.result(POLL_SECONDS)
                return None if status and monitor.stopped else status  # Ctrl-C reaches it too
        end_descendants(child.pid, _SECONDS_TO_FINISH, itself=True)
        return None

    def _read(self, sol: Path, instance: Instance) -> Outcome:
        try:
            tree = read_tree(sol, instance)
        except InputError as error:
            line = f", line {error.line}" if error.line else ""
            raise SolverError(f"the solution file of {self.name}{line}: {error.cause}") from None
        return checked(instance, Outcome(tree.node_indices, tree.edge_indices), self.name)


def _last_line(output: BinaryIO) -> str:
    output.seek(max(0, output.seek(0, os.SEEK_END) - _BYTES_OF_OUTPUT_READ))
    lines = output.read().decode(errors="replace").strip().splitlines()
    text = "".join(sign for sign in lines[-1] if sign.isprintable()) if lines else ""
    return f"; it last wrote: {text:.200}" if text else ""
