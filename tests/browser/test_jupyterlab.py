"""A chapter in JupyterLab, started on loopback from what Binder installs."""

import json
import os
import re
import secrets
import shutil
import subprocess
import time

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import require
from tools import BOOK, ROOT, claims

PYTHON = ROOT / ".venv-binder" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SETTINGS = {
    # Draw every cell, so that all of the text can be read; and ask for no news.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture(scope="module")
def lab(chromium, tmp_path_factory):
    require(PYTHON.exists(), "No .venv-binder: `make test` creates it.")
    home = tmp_path_factory.mktemp("lab")
    chapters = shutil.copytree(BOOK / "chapters", home / "chapters")
    for notebook in chapters.glob("*.ipynb"):  # after a clone, either side may be the newer
        os.utime(notebook, (time.time() + 60,) * 2)
    for plugin, values in SETTINGS.items():
        path = home / "lab" / "user-settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    token = secrets.token_hex()
    folders = {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
    options = ["--ip=127.0.0.1", "--no-browser", "--allow-root", "--expose-app-in-browser"]
    server = subprocess.Popen(
        [PYTHON, "-m", "jupyterlab", *options, "--LabApp.extension_manager=readonly"],
        cwd=chapters,
        env={**os.environ, **folders, "JUPYTER_TOKEN": token},
    )
    try:
        for _ in range(600):
            if started := [p for p in home.glob("jpserver-*.json") if p.stat().st_size]:
                break
            time.sleep(0.1)
        base = json.loads(started[0].read_text())["url"]
        yield lambda name: f"{base}lab/workspaces/{name}/tree/{name}.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(60)


def command(page, name, **args):
    page.evaluate("async (a) => { await window.jupyterapp.commands.execute(...a); }", [name, args])


def open_chapter(page, url):
    page.goto(url)
    page.locator(".jp-Notebook .myst h1").wait_for(timeout=90_000)
    page.locator(".jp-Notebook .myst h2", has_text="Solutions").wait_for(timeout=90_000)


@pytest.mark.parametrize("chapter", claims.chapters(), ids=lambda page: page.stem)
def test_the_text_has_no_raw_directives(page, lab, chapter):
    open_chapter(page, lab(chapter.stem))
    text = " ".join(page.locator(".jp-Notebook .myst").all_text_contents())
    assert (
        re.findall(r".{0,30}(?::::|```|\{cite|:class:|:label:|Unknown [Dd]irective).{0,30}", text)
        == []
    )
    for claim in claims.read(chapter.read_text("utf-8")):
        assert f"{claim.number}: {claim.verdict}" in text


def test_run_all_and_move_a_slider(page, lab):
    open_chapter(page, lab("li-song-wang"))
    page.evaluate("window.jupyterapp.shell.currentWidget.sessionContext.ready")
    command(page, "notebook:run-all-cells")
    assert page.locator(".jp-OutputArea [data-mime-type$=stderr]").count() == 0
    root = page.locator(".allee-explorer")
    root.locator("input").first.fill("20")
    expect(root).to_contain_text("multiplier -1")

    read = "print('live', [shown.model for shown in Out.values() if hasattr(shown, 'model')])"
    command(page, "notebook:insert-cell-below")
    active = "window.jupyterapp.shell.currentWidget.content.activeCell"
    page.evaluate(f"(text) => {active}.model.sharedModel.setSource(text)", read)
    command(page, "notebook:run-cell")
    expect(page.locator(".jp-mod-active .jp-OutputArea")).to_contain_text(
        "live [ExtendedRicker(r=20, alpha=1)]"
    )
