"""What to do with each task of a batch, on cores or on a cluster."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pcst.batch import attempts

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Work(Generic[Task, Result]):
    perform: Callable[[Task], Result]  # at the top of a module, since it is sent to the workers
    lost: Callable[[Task, BaseException | str], Result]  # for a task without a result; may raise
    is_stopped: Callable[[], bool] = lambda: False  # asked now and then; it ends the batch


COMPARING: Work[Any, Any] = Work(
    attempts.perform, lambda task, why: attempts.failure(task.blank, why)
)
