"""The package, installed outside the checkout, runs a notebook with nothing else beside it."""

import shutil
import subprocess
import sys

import jupytext
import nbformat
import pytest

from tests.classroom import solved
from tools import ROOT, pairs

pytestmark = pytest.mark.install


def run(*command, cwd):
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_notebooks_run_alone(route, templates, tmp_path):
    if route == "wheel":
        run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
        (package,) = tmp_path.glob("*.whl")
        for page in pairs.notebook_pages():
            shutil.copy(page.with_suffix(".ipynb"), tmp_path)
        for name, template in templates.items():
            nbformat.write(solved(template, name), tmp_path / f"assignment-{name}.ipynb")
    else:
        package = f"git+{ROOT.as_uri()}"
        shutil.copy(ROOT / "book" / "chapters" / "li-song-wang.ipynb", tmp_path)
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    python = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    # The constraints fix versions and install nothing; nbclient stands in for a front end.
    run(
        python,
        "-m",
        "pip",
        "install",
        "-c",
        ROOT / "requirements.txt",
        package,
        "nbclient",
        cwd=tmp_path,
    )
    assert str(tmp_path) in run(python, "-c", "import allee; print(allee.__file__)", cwd=tmp_path)
    for notebook in tmp_path.glob("*.ipynb"):
        run(python.with_name("jupyter-execute"), "--inplace", notebook, cwd=tmp_path)
        cells = [cell for cell in jupytext.read(notebook).cells if cell.cell_type == "code"]
        assert cells[-1].metadata["execution"]["shell.execute_reply"]
