"""What browser tests do with the player and with Streamlit's menus."""

import re

from playwright.sync_api import expect

from pcst.view.bundle import standalone_html


def playhead(page):
    return float(page.locator(".pcst-player").first.get_attribute("data-at"))


def scrub(page, at):
    page.get_by_role("slider", name="Timeline").first.evaluate(
        "(slider, at) => { slider.value = at; slider.dispatchEvent(new Event('input')); }", at
    )
    expect(page.locator(".pcst-player").first).to_have_attribute("data-at", f"{at:g}")


def picture(page, index=0):
    """The pixels of a stage, once the next frame has been drawn."""
    return (
        page.locator(".picture canvas")
        .nth(index)
        .evaluate(
            """(canvas) => new Promise((done) =>
             requestAnimationFrame(() => requestAnimationFrame(() => done(canvas.toDataURL()))))"""
        )
    )


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def choose(page, label, option):
    menu = page.get_by_role("combobox", name=label).first
    # Scrolling closes an open menu, and its event comes a frame late.
    menu.hover()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    menu.click()
    page.get_by_role("option", name=option).first.click()


def text_file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def upload(page, *files):
    page.locator("input[type=file]").first.set_input_files(list(files))


def open_import(page):
    page.get_by_text(re.compile(r"How your .* read")).click()


def go_to(page, title):
    page.get_by_role("link", name=title).first.click()
    page.wait_for_url(f"**/{title.lower()}*")


def saved(page, click, folder):
    """The file that a click downloads."""
    with page.expect_download() as download:
        click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def open_scenes(page, folder, *scenes, **options):
    """Scenes as a page of their own, with no server."""
    (path := folder / "scenes.html").write_text(
        standalone_html(scenes, **options), encoding="utf-8"
    )
    page.goto(path.as_uri())
    page.locator(".pcst-player[data-at]").wait_for()
