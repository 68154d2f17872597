"""Time a redraw of each explorer of the built site, in Chromium."""

from statistics import median

from tools import BOOK, SITE, pairs
from tools.browser import chromium

# Each slider in turn is swept across its range. Reading a pixel makes the canvas finish drawing.
_SWEEP = """(root) => [...root.querySelectorAll("input")].flatMap((input) => {
  const first = input.value;
  const move = (value) => {
    input.value = value;
    const began = performance.now();
    input.dispatchEvent(new Event("input"));
    for (const canvas of root.querySelectorAll("canvas")) {
      canvas.getContext("2d").getImageData(0, 0, 1, 1);
    }
    return performance.now() - began;
  };
  const gap = (input.max - input.min) / 20;
  const times = Array.from({ length: 21 }, (_, i) => move(Number(input.min) + i * gap));
  move(first);
  return times;
})"""


def report() -> None:
    print("\n| explorer | median redraw | slowest |")
    with chromium() as browser:
        page = browser.new_page()
        for source in pairs.notebook_pages():
            page.goto((SITE / source.relative_to(BOOK).with_suffix(".html")).as_uri())
            page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
            for root in page.locator(".allee-explorer").all():
                times = root.evaluate(_SWEEP)
                print(f"| {source.stem} | {median(times):.0f} ms | {max(times):.0f} ms |")
