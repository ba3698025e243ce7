"""Start Streamlit in this process."""

import gc
import sys
import threading
import time
from pathlib import Path

from pcst.ui import precompile
from pcst.ui.streamlit_internals import is_starting, run_command

_LONGEST_START = 6.0  # seconds without garbage collection


def _warm_once_listening() -> None:
    """Load the solver while the browser loads the page, rather than before it can begin."""
    try:
        while is_starting():
            time.sleep(0.02)
        time.sleep(0.1)
        precompile.start()
        precompile.wait_for_gw(_LONGEST_START)
    finally:
        gc.freeze()  # modules stay for good, so later collections need not look at them
        gc.enable()


def serve(script: Path, address: str, port: int | None, browser: bool | None) -> None:
    """Run until interrupted. The other settings are in `.streamlit` beside the script."""
    gc.disable()  # collecting among all those imports takes a fifth of the start
    sys.setswitchinterval(0.001)  # a busy thread must not keep pages waiting for the GIL
    import streamlit  # noqa: F401 (before the thread, so that the two do not import it at once)

    threading.Thread(target=_warm_once_listening, daemon=True).start()
    settings = {
        "server.address": address,
        # Told no address to show, Streamlit asks a public service for this machine's.
        "browser.serverAddress": "localhost" if address in ("0.0.0.0", "::") else address,
        "browser.gatherUsageStats": False,
        "server.port": port,
        "server.headless": None if browser is None else not browser,
    }
    flags = [f"--{name}={value}" for name, value in settings.items() if value is not None]
    run_command(["run", str(script), *flags])
