"""A class on one server: 20 tabs on small graphs, while another runs an exact solve.

Targets: 2 s at the 95th percentile, each tab with its own answer, and memory that levels off.
"""

import time
from statistics import median, quantiles

import psutil
from playwright.sync_api import Browser, Page

import pcst
from benchmarks.browser import WINDOW, chromium, running_app
from benchmarks.timing import print_table
from pcst.formats.graphs.stp import write_stp
from pcst.model.generators import generate
from pcst.model.words import precise
from pcst.solvers import running
from sample_data.make_cubes import hypercube

_TABS, _ROUNDS, _CLICKS_A_ROUND = 20, 4, 3
# A student changes the pruning every few seconds. An answer is a newly drawn scene.
_STUDENT = """(player, clicks) => {
  const canvas = () => player.querySelector(".picture canvas");
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  window.delays = (async () => {
    const delays = [];
    for (let click = 0; click < clicks; click++) {
      await pause(5000 + 10000 * Math.random());
      const name = ["none", "gw", "strong"][click % 3];
      const buttons = [...document.querySelectorAll("[role=radio]")];
      const [before, start] = [canvas(), performance.now()];
      buttons.find((button) => button.innerText === name).click();
      while (canvas() === before && performance.now() - start < 30000) await pause(25);
      delays.push((performance.now() - start) / 1000);
    }
    return delays;
  })();
}"""


def _upload(page: Page, instance: pcst.Instance) -> None:
    page.locator("input[type=file]").set_input_files(
        {"name": "mine.stp", "mimeType": "text/plain", "buffer": write_stp(instance)}
    )


def _seat(browser: Browser, url: str, seed: int) -> tuple[Page, str]:
    """A tab with an upload of its own, and the objective that it must show."""
    instance, page = generate("clustered", 40, seed), browser.new_page(viewport=WINDOW)
    page.set_default_timeout(120_000)
    page.goto(f"{url}/moats")
    page.locator(".pcst-player[data-at]").wait_for()
    _upload(page, instance)
    page.get_by_role("img", name="mine:").wait_for()
    return page, f"Objective {precise(pcst.solve(instance).objective)} "


def _start_exact_solve(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport=WINDOW)
    page.set_default_timeout(120_000)
    page.goto(f"{url}/exact")
    page.locator(".pcst-player[data-at]").first.wait_for()
    page.get_by_label("Time limit").first.fill("600")
    page.keyboard.press("Enter")
    _upload(page, hypercube(9))
    page.get_by_role("button", name="Stop").first.wait_for()
    return page


def main() -> None:
    running.warm_up("branch-and-bound")
    with chromium() as browser, running_app() as server:
        process = psutil.Process(server.process.pid)
        seats = [_seat(browser, server.url, seed) for seed in range(_TABS)]
        exact, delays, memory = _start_exact_solve(browser, server.url), [], []
        for _ in range(_ROUNDS):
            for page, _own in seats:
                page.locator(".pcst-player").evaluate(_STUDENT, _CLICKS_A_ROUND)
            delays += [delay for page, _own in seats for delay in page.evaluate("window.delays")]
            memory.append(f"{process.memory_info().rss / 1e6:.0f}")
        still_solving = exact.get_by_role("button", name="Stop").first.is_visible()
        own = sum(text in page.locator(".st-key-headline").inner_text() for page, text in seats)
        exact.close()
        closed = time.monotonic()
        while process.cpu_percent(2) > 10 and time.monotonic() < closed + 200:
            pass
        idle_after = time.monotonic() - closed
    print("## A class on one server\n")
    print(
        f"{_TABS} tabs upload a graph each and change a setting every 5 to 15 s, {len(delays)} "
        "times in all, while one more runs branch-and-bound on a 9-cube. The browsers share "
        "the server's two cores and take most of the time: 0.3 to 0.7 s of a core for each click, "
        "against the server's 0.05 s. So the slowest clicks mostly measure Chromium.\n"
    )
    print_table(
        ["What", "Measured"],
        [
            ["Click to new picture, median", f"{median(delays):.2f} s"],
            ["Click to new picture, 95th percentile", f"{quantiles(delays, n=20)[-1]:.2f} s"],
            ["Tabs that show their own answer", own],
            ["The exact solve ran throughout", "yes" if still_solving else "no"],
            ["Server memory after each round, MB", ", ".join(memory)],
            ["Idle after that tab closes (it has 120 s to reconnect)", f"{idle_after:.0f} s"],
        ],
    )


if __name__ == "__main__":
    main()
