import re

import pytest
from playwright.sync_api import expect

from pcst.paths import SAMPLE_FOLDER

# While `window.offline` is set, a new socket is closed before it opens.
FAULTY_LINE = """
window.sockets = [];
window.WebSocket = class extends WebSocket {
  constructor(...words) {
    super(...words);
    window.sockets.push(this);
    if (window.offline) this.close();
  }
};
"""


@pytest.mark.browser
def test_a_long_solve_outlasts_a_dropped_connection(page, visit):
    def progress():
        return page.get_by_text("Solving:").inner_text()

    def seconds():
        return int(re.search(r"(\d+) s$", progress())[1])

    page.add_init_script(FAULTY_LINE)
    visit("/exact")
    page.locator("input[type=file]").set_input_files(SAMPLE_FOLDER / "graphs" / "hard-cube.stp")
    expect(page.get_by_text("Solving:")).to_contain_text(re.compile(r" [2-9] s$"))
    before = seconds()
    page.evaluate("window.offline = true; window.sockets.forEach((each) => each.close())")
    page.wait_for_timeout(4000)
    frozen = progress()
    page.evaluate("window.offline = false")
    expect(page.get_by_text("Solving:")).not_to_have_text(frozen)
    assert seconds() >= before + 4  # a solve that began again would count from 0
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(page.get_by_text("stopped", exact=True)).to_be_visible()
