"""A running app and a headless Chromium, for browser tests and benchmarks alike."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from playwright.sync_api import Browser, sync_playwright

WINDOW: Any = {"width": 1366, "height": 768}


@dataclass(frozen=True)
class Server:
    url: str
    process: subprocess.Popen[bytes]


def find_chromium() -> str | None:
    """`PCST_CHROMIUM`, or one on the PATH; None leaves it to Playwright's own."""
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("PCST_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=[*quiet, *flags])
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def running_app(
    *flags: str,
    command: Sequence[str] = (sys.executable, "-m", "pcst"),
    cwd: Any = None,
    **env: str,
) -> Iterator[Server]:
    """`pcst app` on a free port of this machine."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    process = subprocess.Popen(
        [*command, "app", "--port", str(port), "--no-browser", *flags],
        env={**os.environ, "PCST_PRECOMPILE": "0", **env},
        stdout=subprocess.DEVNULL,
        cwd=cwd,
    )
    try:
        _wait_for_port(port, process)
        yield Server(f"http://localhost:{port}", process)
    finally:
        process.kill()
        process.wait()


def _wait_for_port(port: int, process: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + 90
    while process.poll() is None and time.monotonic() < deadline:
        try:
            socket.create_connection(("localhost", port), 1).close()
            time.sleep(0.05)
            return
        except OSError:
            time.sleep(0.05)
    raise RuntimeError("the app did not start")
