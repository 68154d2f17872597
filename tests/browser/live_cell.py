"""A live cell, as a reader handles it."""

from playwright.sync_api import expect

from tests.live.cells import address, words
from tools.publishing.browser import PATIENCE

_UNFOLD = """(cell) => {
  for (let fold = cell.querySelector("pre"); fold; fold = fold.parentElement) {
    if (fold.matches("details")) fold.open = true;
    if (fold.matches(".toggle-hidden")) fold.querySelector(".toggle-button").click();
  }
}"""
_PRINTED = """(parts) => parts.map((part) => part.textContent + (part.matches("pre") ? "" : " "))"""


def open_page(page, base, name):
    page.goto(base + address(name))
    return [Cell(box) for box in page.locator("div.cell.live").all()]


class Cell:
    def __init__(self, box):
        self.box, self.page = box, box.page
        self.editor = box.get_by_role("textbox")
        self.status = box.get_by_role("status")
        self.output = box.locator(".live-output")
        self.error = box.locator(".live-error")
        self.note = box.locator(".live-note")

    def button(self, name):
        return self.box.locator(".live-bar").get_by_role("button", name=name, exact=True)

    def unfold(self):
        self.box.evaluate(_UNFOLD)
        return self

    @property
    def source(self):
        return self.box.locator(".live-text").text_content().removesuffix("\n")

    def write(self, source):
        # The frame stays, while the plain field may give way to the editor in mid-click.
        self.unfold().box.locator("div:has(> pre > .live-text)").click()
        expect(self.box.locator(".cm-content")).to_be_focused()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(source)
        expect(self.box.locator(".live-text")).to_have_text(source)

    def run(self, source=None):
        """Press Run, and give what is printed."""
        if source is not None:
            self.write(source)
        self.unfold().button("Run").click()
        return self.printed()

    def printed(self):
        expect(self.box).to_have_attribute("data-state", "idle", timeout=PATIENCE)
        parts = self.output.locator("> .stream pre, > .live-table :is(th, td)")
        return words("".join(parts.evaluate_all(_PRINTED)))
