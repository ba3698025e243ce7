import pytest
from playwright.sync_api import expect

import pcst
from pcst.formats.text.sources import Source
from tests.browser.player import go_to, open_import

pytestmark = pytest.mark.browser
IMAGE = "<img src=x onerror=alert(1)>"
EDGES = f"from;to;cost;**toll**\n=1+1;B;1,5;9\nB;{IMAGE};2;9\nB;B;1;1\n"
NODES = f"name;prize\n=1+1;5\n{IMAGE};6\n**a**;1\n"


def upload(page, **texts):
    files = [
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode("utf-16")}
        for name, text in texts.items()
    ]
    page.locator("input[type=file]").first.set_input_files(files)


def test_tables_are_understood_corrected_and_kept(visit):
    page = visit("/moats")
    headline = page.locator(".st-key-headline")
    upload(page, prizes=NODES, roads=EDGES)
    expect(headline).to_contain_text("Objective 3.5")
    expect(page.get_by_text("not in the network: **a**").first).to_be_visible()
    open_import(page)
    expect(page.get_by_role("cell", name=IMAGE[:20]).first).to_be_visible()
    expect(page.get_by_text("columns used: from (source), to (target)")).to_be_visible()
    expect(page.get_by_text("left out 1 loop")).to_be_visible()

    page.locator(".st-key-headline").get_by_role("button", name="Download").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV", exact=True).click()
    page.keyboard.press("Escape")
    tree = download.value.path().read_bytes()
    assert b"'=1+1" in tree
    assert set(pcst.read(Source("tree.csv", tree)).labels) == {"=1+1", "B", IMAGE}

    page.get_by_role("button", name="Correct the columns").click()
    page.get_by_role("combobox", name="Cost", exact=True).click()
    page.get_by_role("option", name="**toll**").click()
    expect(headline).to_contain_text("Objective 5")
    page.keyboard.press("Escape")

    upload(page, more=f"name;x;y\nB;1;{IMAGE}\n")
    expect(page.get_by_text(f"more.csv, line 2: '{IMAGE}' is not a number")).to_be_visible()
    expect(headline).to_contain_text("Objective 5")
    expect(page.locator("img[src=x]")).to_have_count(0)


def test_corrections_outlast_a_change_of_page_and_a_new_graph_replaces_the_old(visit):
    page = visit("/moats")
    headline = page.locator(".st-key-headline")
    upload(page, genes="gene,pvalue\nK,1e-6\nM,1e-5\n")
    expect(page.get_by_text("give an edge table too")).to_be_visible()
    upload(page, links="from,to,cost\nK,L,1\nL,M,2\n")
    expect(page.get_by_text("Which column holds the prizes?")).to_be_visible()
    expect(headline).to_have_count(0)
    page.get_by_role("button", name="Make prizes of the p-values").click()
    expect(headline).to_contain_text("Objective 3")

    go_to(page, "Images")
    expect(page.get_by_text("genes.csv", exact=True)).to_have_count(0)
    go_to(page, "Moats")
    open_import(page)
    expect(page.get_by_text("prizes are -log10 of 'pvalue'")).to_be_visible()
    expect(page.get_by_role("button", name="links.csv")).to_be_visible()

    upload(page, towns="source,target,cost,source_prize,target_prize\nP,Q,7,20,30\n")
    expect(headline).to_contain_text("Objective 7")
    expect(page.get_by_role("button", name="links.csv")).to_have_count(0)


def test_terminals_that_nothing_can_join_are_left_out_by_a_click(visit):
    page = visit("/solve")
    upload(page, links="from,to,cost\nA,B,1\nB,C,2\nX,Y,1\n", terminals="A\nC\nX\n")
    page.locator("[class*=st-key-question]").get_by_role("button").first.click()
    expect(page.locator(".st-key-answer")).to_contain_text("All 2 terminals for a cost of 3")
