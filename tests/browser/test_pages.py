"""Every page of the built site, in Chromium."""

import functools
import re
from urllib.parse import unquote, urldefrag, urljoin

import pytest
from axe_playwright_python.sync_playwright import Axe

from tools import BOOK, ROOT, SITE, address, claims, pairs, pdf

PAGES = [page.relative_to(BOOK).with_suffix(".html").as_posix() for page in claims.pages()]
THEMES_OWN = re.compile("THEBE_JS_URL|invalid theme mode|favicon.ico")
UNFOLD = """() => {
  document.querySelectorAll("article details").forEach((part) => { part.open = true; });
  document.querySelectorAll(".toggle-hidden").forEach((x) => x.classList.remove("toggle-hidden"));
}"""


def visit(page, base, name):
    """Open a page. Returns the requests that left `base`, which are stopped, and the errors."""
    outside, errors = [], []
    page.route(
        lambda url: not url.startswith(base),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda m: m.type == "error" and errors.append(f"{m.text} {m.location}"))
    page.goto(base + name)
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    return outside, [error for error in errors if not THEMES_OWN.search(error)]


@functools.cache
def ids(path):
    return set(re.findall(r' id="([^"]+)"', path.read_text("utf-8")))


def serious(page):
    found = Axe().run(page, context="article.bd-article").response["violations"]
    return [
        (rule["id"], [node["html"][:120] + node["failureSummary"] for node in rule["nodes"][:3]])
        for rule in found
        if rule["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("name", PAGES)
def test_page(page, site, name):
    assert visit(page, site, name) == ([], [])

    for href in page.eval_on_selector_all("a[href]", "links => links.map((link) => link.href)"):
        target, fragment = urldefrag(urljoin(site + name, href))
        if target.startswith(site):
            path = SITE / unquote(target.removeprefix(site))
            assert path.is_file(), href
            assert not fragment or unquote(fragment) in ids(path), href

    weight = page.evaluate("""() => performance.getEntries()
        .filter((entry) => entry.decodedBodySize && !entry.name.includes("mathjax"))
        .reduce((sum, entry) => sum + entry.decodedBodySize, 0)""")
    assert 1e5 < weight < 3e6

    page.evaluate(UNFOLD)
    assert page.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    prose = " ".join(page.locator("article p, article td").all_inner_texts())
    assert re.findall(r":::|```|\{[\w:]+\}`|\$", prose) == []

    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_timeout(500)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert serious(page) == []
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    page.wait_for_timeout(500)
    assert serious(page) == []


def test_a_chapter_works_from_a_file(page, site):
    assert visit(page, SITE.as_uri() + "/", "chapters/li-song-wang.html") == ([], [])
    assert page.locator("mjx-container").count() > 50
    assert page.locator(".allee-explorer canvas").first.is_visible()


@pytest.mark.parametrize("served", [True, False])
def test_search(page, site, served):
    visit(page, site if served else SITE.as_uri() + "/", "search.html?q=Schwarzian")
    page.locator("ul.search a", has_text="Scarce mates").first.wait_for()


def test_folds_and_citations(page, site):
    visit(page, site, "chapters/li-song-wang.html")
    code = page.locator("details .cell_input").first
    assert not code.is_visible()
    page.locator("details summary").first.click()
    assert code.is_visible()
    solution = page.locator(".solution").first
    folded = solution.bounding_box()["height"]
    solution.locator(".admonition-title").click()
    page.wait_for_timeout(700)
    assert solution.bounding_box()["height"] > 2 * folded
    page.locator("article a[href*='bibliography']").first.click()
    assert "extended discrete Ricker" in page.locator(".citation:target").inner_text()


def test_paper_shows_the_title_and_what_was_folded(page, site):
    sheets = pdf.printed(page, site + "primer.html").pages
    text = "".join("".join(sheet.extract_text() for sheet in sheets).split())
    title, folded_code, solution = "Primer:populations", "plt.subplots(1,3", "isstrong."
    assert all(words in text for words in (title, folded_code, solution))


@pytest.mark.parametrize("source", pairs.notebook_pages()[1:], ids=lambda page: page.stem)
def test_download_and_binder_button(site, source):
    notebook = source.with_suffix(".ipynb")
    offered = SITE / notebook.relative_to(BOOK)
    assert offered.read_bytes() == notebook.read_bytes()
    text = offered.with_suffix(".html").read_text("utf-8")
    assert f'href="{notebook.name}" download' in text
    public = address.find()
    expected = [public.binder(notebook.relative_to(ROOT).as_posix())] if public else []
    assert re.findall(r'href="(https://mybinder[^"]+)"', text) == expected
