"""Every use of a part of Streamlit that is not public, each with a fallback.

A new Streamlit may move any of them. That may cost a convenience, but never a page.
"""

import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator as DeltaGenerator
    from streamlit.runtime.uploaded_file_manager import UploadedFile as UploadedFile
else:  # annotations alone need these
    DeltaGenerator = UploadedFile = Any

# What a part that was moved, renamed or given other arguments raises.
_CHANGED = (ImportError, AttributeError, TypeError)


def is_history_navigation() -> bool:
    """Whether Back or Forward caused this run. Without it, those restore settings on a reload."""
    with suppress(*_CHANGED):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context = get_script_run_ctx()
        return bool(context and context.is_history_navigation)
    return False


def connection() -> Callable[[], bool]:
    """A function that tells any thread whether this script's browser tab is connected.

    Without it, a dropped connection counts as a closed tab, and ends that tab's solve.
    """
    with suppress(*_CHANGED):
        from streamlit import runtime
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        if (context := get_script_run_ctx()) and runtime.exists():
            is_connected = partial(runtime.get_instance().is_active_session, context.session_id)
            is_connected()
            return is_connected
    return lambda: True


def is_starting() -> bool:
    """Whether the server has yet to listen. Without it, the solvers load a little too early."""
    with suppress(*_CHANGED):
        from streamlit.runtime import Runtime, RuntimeState

        return not Runtime.exists() or Runtime.instance().state == RuntimeState.INITIAL
    return False


def run_command(words: list[str]) -> None:
    """Run `streamlit` with these words: in this process, or failing that in one of its own."""
    try:
        from streamlit.web.cli import main
    except ImportError:
        sys.exit(subprocess.call([sys.executable, "-m", "streamlit", *words]))
    main(words, prog_name="streamlit")
