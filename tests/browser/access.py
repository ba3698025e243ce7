"""What axe-core finds on a page."""

from axe_playwright_python.sync_playwright import Axe

PHONE = {"width": 390, "height": 844}


def settled(page):
    """Wait until the page's script has run to its end."""
    page.locator('[data-test-script-state="notRunning"]').wait_for()
    return page


def serious_findings(page):
    """A line for each element with a serious or critical fault."""
    return [
        f"{rule['id']}: {node['html'][:160]} {node['failureSummary']}"
        for rule in Axe().run(page).response["violations"]
        for node in rule["nodes"]
        if node["impact"] in ("serious", "critical")
    ]
