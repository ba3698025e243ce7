"""The installed Firefox, over WebDriver BiDi. Playwright drives only its own build of it."""

import json
import os
import shutil
import subprocess
import time
from contextlib import contextmanager
from itertools import count

from websockets.sync.client import connect

FIREFOX = os.environ.get("PCST_FIREFOX") or shutil.which("firefox") or shutil.which("firefox-esr")
_PATIENCE = 120  # seconds


class Tab:
    def __init__(self, socket):
        self._socket, self._numbers = socket, count(1)
        self.errors = []  # of scripts
        self._call("session.new", capabilities={})
        self._call("session.subscribe", events=["log.entryAdded"])
        self._context = self._call("browsingContext.create", type="tab")["context"]
        size = {"width": 1366, "height": 768}
        self._call("browsingContext.setViewport", context=self._context, viewport=size)

    def _call(self, method, **params):
        number = next(self._numbers)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (reply := json.loads(self._socket.recv(_PATIENCE))).get("id") != number:
            if reply["params"].get("type") == "javascript":
                self.errors.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def go(self, url):
        self._call("browsingContext.navigate", context=self._context, url=url, wait="complete")

    def wait_for(self, expression):
        """Its value, once that is true. `$` finds an element, in the player's shadow root too."""
        script = f"""new Promise((done) => {{
          const hosts = () => [...document.querySelectorAll("div")].map((e) => e.shadowRoot);
          const $ = (css) => [document, ...hosts()].map((r) => r?.querySelector(css)).find(Boolean);
          const look = (value = {expression}) => (value ? done(value) : setTimeout(look, 50));
          look();
        }})"""
        target = {"context": self._context}
        reply = self._call("script.evaluate", expression=script, target=target, awaitPromise=True)
        assert reply["type"] == "success", reply
        return reply["result"]

    def click(self, css):
        element = {"sharedId": self.wait_for(f"$({css!r})")["sharedId"]}
        middle = {"x": 0, "y": 0, "origin": {"type": "element", "element": element}}
        steps = [
            {"type": "pointerMove", **middle},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerUp", "button": 0},
        ]
        mouse = {"type": "pointer", "id": "mouse", "actions": steps}
        self._call("input.performActions", context=self._context, actions=[mouse])


@contextmanager
def firefox(profile):
    command = [FIREFOX, "--headless", "--profile", str(profile), "--remote-debugging-port", "0"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    # Under this variable, Firefox itself connects to nothing beyond this machine.
    offline = {**os.environ, "MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1"}
    process = subprocess.Popen(command, env=offline, **quiet)
    try:
        announcement, deadline = profile / "WebDriverBiDiServer.json", time.monotonic() + _PATIENCE
        while not (announcement.exists() and announcement.stat().st_size):
            assert process.poll() is None and time.monotonic() < deadline, "Firefox did not start"
            time.sleep(0.1)
        port = json.loads(announcement.read_text())["ws_port"]
        with connect(f"ws://127.0.0.1:{port}/session", max_size=None, proxy=None) as socket:
            yield Tab(socket)
    finally:
        process.terminate()
        process.wait()
