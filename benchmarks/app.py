"""The app in headless Chromium: time to the first picture, frame rates, and the editor's delay.

Targets: a first picture in 5 s, or with nothing compiled in 10 s and moving moats in 25 s; 50
frames a second on K400 and 30 on the others; new moats 0.5 s after an edit.
"""

import tempfile
import time
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks import reference
from benchmarks.browser import WINDOW, chromium, running_app
from benchmarks.timing import print_table
from pcst.solvers import running

_PLAYER = ".pcst-player[data-at]"
_ANIMATED = ("K400", "lymphoma", "handsd04")
# Frames a second over a whole run, and in its slowest second.
_COUNT_FRAMES = """(player) => new Promise((done) => {
  const times = [];
  const frame = () => {
    times.push(performance.now());
    if (player.dataset.at !== "1") return requestAnimationFrame(frame);
    const end = times.at(-1);
    const seconds = times.filter((t) => t + 1000 <= end)
      .map((t) => times.filter((other) => other > t && other <= t + 1000).length);
    done([(1000 * times.length) / (end - times[0]), Math.min(...seconds)]);
  };
  frame();
})"""
_TIME_EDIT = """async (player) => {
  const canvas = () => player.querySelector(".picture canvas");
  const before = canvas();
  const start = performance.now();
  player.querySelector(".editor button").click();
  while (canvas() === before) await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""


def _start(browser: Browser, **env: str) -> tuple[float, float]:
    """Seconds from the command to the first lesson's picture, and to moats that move."""
    page, started = browser.new_page(viewport=WINDOW), time.perf_counter()
    with running_app(PCST_PRECOMPILE="1", **env) as server:
        page.goto(f"{server.url}/learn")
        page.locator(_PLAYER).wait_for()
        first = time.perf_counter() - started
        page.get_by_role("link", name="Moats").click()
        page.get_by_text("Each node starts").wait_for(timeout=120_000)
        page.get_by_role("button", name="Play", exact=True).click()
        page.locator('.pcst-player:not([data-at="0"])').wait_for()
        moving = time.perf_counter() - started
    page.close()
    return first, moving


def _deep_link(browser: Browser) -> float:
    page, started = browser.new_page(viewport=WINDOW), time.perf_counter()
    with running_app(PCST_PRECOMPILE="1") as server:
        page.goto(f"{server.url}/moats")
        page.locator(_PLAYER).wait_for()
        seconds = time.perf_counter() - started
    page.close()
    return seconds


def _frames(page: Page, url: str, row: reference.Row) -> str:
    page.goto(f"{url}/moats")
    page.locator(_PLAYER).wait_for()
    page.locator("input[type=file]").set_input_files(row.path)
    page.get_by_role("img", name=f"{row.name}:").wait_for()
    page.wait_for_timeout(1000)
    page.get_by_label("Speed").select_option("4")
    page.get_by_role("button", name="Play", exact=True).click()
    return "{:.0f} (slowest second {})".format(*page.locator(_PLAYER).evaluate(_COUNT_FRAMES))


def main() -> None:
    running.warm_up("gw")
    with chromium() as browser, tempfile.TemporaryDirectory() as empty:
        cold, cached = _start(browser, NUMBA_CACHE_DIR=empty), _start(browser)
        rows = [
            ["Nothing compiled: first picture", f"{cold[0]:.1f} s"],
            ["Nothing compiled: moats moving", f"{cold[1]:.1f} s"],
            ["Compiled: first picture", f"{cached[0]:.1f} s"],
            ["Compiled: first picture at /moats", f"{_deep_link(browser):.1f} s"],
        ]
        with running_app() as server:
            page = browser.new_page(viewport=WINDOW)
            for row in reference.rows("pcst"):
                if row.name in _ANIMATED:
                    rows.append([f"Frames a second, {row.name}", _frames(page, server.url, row)])
            page.goto(f"{server.url}/learn?lesson=editor")
            page.get_by_role("button", name="Add node").wait_for()
            delays = [page.locator(_PLAYER).evaluate(_TIME_EDIT) for _ in range(12)]
            rows.append(["Edit to new moats", f"{median(delays):.2f} s (worst {max(delays):.2f})"])
    print("## The app\n")
    print(
        "Headless Chromium without a GPU at 1366 × 768, on the server's two cores. Starts "
        "count from the launch of `pcst app`; frames over a whole run at 4× speed, capped at 60.\n"
    )
    print_table(["What", "Measured"], rows)


if __name__ == "__main__":
    main()
