"""Print the built site as one PDF, with contents and with every folded part open."""

import html
import io
import re
from urllib.parse import urlsplit

from playwright.sync_api import Page, PdfMargins
from pypdf import PdfReader, PdfWriter
from pypdf.annotations import Link
from pypdf.generic import ArrayObject, NameObject

from . import BOOK, ROOT, SITE, claims
from .browser import chromium

OUTPUT = ROOT / "build" / "too-few-to-last.pdf"

_UNFOLD = """async () => {
  document.querySelectorAll("details").forEach((part) => { part.open = true; });
  for (const part of document.querySelectorAll(".toggle-hidden")) {
    part.classList.remove("toggle-hidden");
  }
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
}"""


def _print(page: Page) -> PdfReader:
    margin: PdfMargins = {"top": "18mm", "bottom": "20mm", "left": "18mm", "right": "18mm"}
    return PdfReader(
        io.BytesIO(page.pdf(format="A4", margin=margin, scale=0.8, print_background=True))
    )


def printed(page: Page, address: str) -> PdfReader:
    """One page of the site on paper, unfolded."""
    page.goto(address)
    page.emulate_media(media="print")
    page.evaluate(_UNFOLD)
    return _print(page)


def _front(page: Page, starts: dict[str, int]) -> PdfReader:
    rows = "".join(
        f"<tr><td>{html.escape(title)}</td><td align=right>{start + 1}</td></tr>"
        for title, start in starts.items()
    )
    page.goto("about:blank")
    page.set_content(
        '<body style="font: 20px/2 sans-serif; margin: 60px"><h1>Too Few to Last</h1>'
        "<p>The Allee effect in discrete-time population models</p>"
        f"<h2>Contents</h2><table width=100%>{rows}</table>"
    )
    return _print(page)


def _page_numbers(page: Page, count: int) -> PdfReader:
    page.set_content('<div style="break-after: page">&nbsp;</div>' * count)
    footer = '<div style="font-size: 9px; margin: auto" class="pageNumber"></div>'
    data = page.pdf(
        format="A4",
        display_header_footer=True,
        header_template="<i></i>",
        footer_template=footer,
        margin={"bottom": "14mm"},
    )
    return PdfReader(io.BytesIO(data))


def _point_links_inwards(book: PdfWriter, files: dict[str, int]) -> None:
    """A link to another page of the site would name a file of this machine."""
    for number, sheet in enumerate(book.pages):
        kept, inward = ArrayObject(), []
        for reference in sheet.annotations or ():
            link = reference.get_object()
            address = urlsplit(str(link.get("/A", {}).get("/URI", "")))
            if address.scheme != "file":
                kept.append(reference)
            elif address.path in files:
                inward.append(Link(rect=link["/Rect"], target_page_index=files[address.path]))
        sheet[NameObject("/Annots")] = kept
        for link in inward:
            book.add_annotation(number, link)


def main() -> None:
    parts, starts, files, sheets = [], {}, {}, 1
    with chromium() as browser:
        page = browser.new_page(color_scheme="light")
        for source in claims.pages():
            address = (SITE / source.relative_to(BOOK).with_suffix(".html")).as_uri()
            title = re.findall(r"^# (.*)", source.read_text("utf-8"), re.MULTILINE)[0]
            starts[title] = files[urlsplit(address).path] = sheets
            parts.append(printed(page, address))
            sheets += len(parts[-1].pages)
        book = PdfWriter()
        for part in [_front(page, starts), *parts]:
            book.append(part)
        for sheet, number in zip(book.pages, _page_numbers(page, sheets).pages, strict=False):
            sheet.merge_page(number)
            sheet.compress_content_streams()
    for title, start in starts.items():
        book.add_outline_item(title=title, page_number=start)
    _point_links_inwards(book, files)
    book.add_metadata({"/Title": "Too Few to Last"})
    book.compress_identical_objects()
    OUTPUT.parent.mkdir(exist_ok=True)
    book.write(OUTPUT)
    print(f"{OUTPUT.relative_to(ROOT)}: {len(book.pages)} pages")


if __name__ == "__main__":
    main()
