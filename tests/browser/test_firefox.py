"""A smoke test in a second browser."""

import pytest

from tests.browser.firefox import FIREFOX, firefox

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(FIREFOX is None, reason="Firefox is not installed"),
]
COLOURS = """(() => {
  const canvas = $(".pcst-player[data-at] .picture canvas");
  if (!canvas?.width || !canvas.height) return 0;
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return new Set(new Uint32Array(data.buffer)).size;
})()"""


def test_every_page_draws_the_player_plays_and_back_works(server, tmp_path):
    with firefox(tmp_path) as tab:
        tab.go(server.url + "/moats?graph=tolls")
        tab.click("button[aria-label=Play]")
        tab.wait_for('$(".pcst-player").dataset.at > 0')
        for name in ("learn", "images", "groups", "compare", "exact"):
            tab.wait_for('($(".pcst-player").old = true)')
            tab.click(f'header a[href*="/{name}"]')
            tab.wait_for(f'$(".pcst-player")?.old === undefined && {COLOURS} > 20')
        tab.wait_for('location.search === "?graph=tolls"')
        tab.wait_for("(history.back(), true)")
        tab.wait_for('$(".st-key-headline")?.textContent.includes("Best objective")')
        assert tab.errors == []
