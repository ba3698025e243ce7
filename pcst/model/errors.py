"""The errors that users see."""


class PcstError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(PcstError, ValueError):
    """A file, graph or option is wrong, or beyond a stated limit."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        parts = [self.file, None if self.line is None else f"line {self.line}"]
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.cause}" if place else self.cause


class InfeasibleError(InputError):
    """No tree meets the instance's requirements."""


class SolverError(PcstError, RuntimeError):
    """A solver failed on valid input."""
