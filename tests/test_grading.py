"""A whole class, through the real command and the real nbgrader."""

import csv
import subprocess
import sys
import tomllib
import unicodedata

import nbformat
import pytest

from tests.classroom import cell, save, solved
from tools import ROOT
from tools.grading import sheet

FIRST = "li-song-wang"
NAMES = sorted(path.stem for path in (ROOT / "assignments").glob("*.md"))
MARKUP = "<script>alert(1)</script> <b>bold</b>"


def run(folder, out, *options):
    command = [sys.executable, "-m", "tools.grading", folder, "--out", out, *options]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, encoding="utf-8")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def attempt(task, kind):
    tried = tomllib.loads((ROOT / "tests" / "attempts" / f"{FIRST}.toml").read_text("utf-8"))
    return next(a["code"] for a in tried["attempt"] if (a["task"], a["kind"]) == (task, kind))


@pytest.fixture(scope="module")
def marked(templates, tmp_path_factory):
    folder, out = tmp_path_factory.mktemp("class"), tmp_path_factory.mktemp("marking")
    for name, template in templates.items():
        save(folder / "model" / f"{name}.ipynb", solved(template, name))
        save(folder / "untouched" / f"{name}.ipynb", template)

    def student(path, change=lambda data: data, **sources):
        notebook = solved(templates[FIRST], FIRST)
        for name, source in sources.items():
            if source is None:
                notebook.cells.remove(cell(notebook, name.replace("_", "-")))
            else:
                cell(notebook, name.replace("_", "-")).source = source
        save(folder / path, notebook, change)

    def from_windows(data):
        data = data.replace(b'"name": "python3"', b'"name": "conda-env-biology"')
        return b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n")

    noisy = "import warnings\n" + attempt("threshold", "correct").replace(
        "    x =", "    warnings.warn('harmless')\n    x =", 1
    )
    student(
        unicodedata.normalize("NFD", f"Zoë Müller_{FIRST} (1).ipynb"), from_windows, threshold=noisy
    )
    student("=1+1/work/final.ipynb", threshold=attempt("threshold", "hard-coded"), advice=MARKUP)
    wrong = attempt("threshold", "mistake")
    student("tamperer/a.ipynb", threshold=wrong, threshold_visible="pass", threshold_hidden=None)
    student("looper/a.ipynb", quota="while True:\n    pass")
    student("crasher/a.ipynb", quota="import os\nos._exit(1)")
    student("cut/a.ipynb", lambda data: data[:2000])
    (folder / "empty-handed").mkdir()

    before = contents(folder)
    result = run(folder, out, "--seconds", "12")
    assert result.returncode == 0, result.stderr
    assert contents(folder) == before
    rows = sheet.read(out / "marks.csv")
    assert f"[{len(rows)}/{len(rows)}]" in result.stdout
    return out, {(row["student"], row["assignment"]): row for row in rows}


@pytest.mark.parametrize("name", NAMES)
def test_model_solution_gets_all_and_untouched_copy_none(marked, name):
    _, rows = marked
    model, untouched = rows["model", name], rows["untouched", name]
    assert (model["automatic"], model["out of"], model["notes"]) == ("16", "20", "")
    assert model["status"] == "written answer to mark"
    assert (untouched["total"], untouched["status"]) == ("0", "marked")
    assert "not attempted" in untouched["notes"]


@pytest.mark.parametrize(
    ("student", "assignment", "automatic", "note"),
    [
        ("Zoë Müller", FIRST, "16", ""),
        ("=1+1", FIRST, "13", ""),
        ("tamperer", FIRST, "12", "put back: threshold-visible, threshold-hidden"),
        ("looper", FIRST, "12", "stopped after 12 s: quota"),
        ("crasher", FIRST, "", "Kernel died"),
        ("cut", "", "", "cut short"),
        ("empty-handed", "", "", "no .ipynb file"),
    ],
)
def test_each_is_marked_or_listed_with_its_cause(marked, student, assignment, automatic, note):
    out, rows = marked
    row = rows[student, assignment]
    assert row["automatic"] == automatic
    assert note in row["notes"]
    assert (out / row["feedback"]).is_file() if automatic else row["status"] == "NOT MARKED"


def test_text_stays_text(marked):
    out, rows = marked
    data = (out / "marks.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbf")
    names = [record[0] for record in csv.reader(data.decode("utf-8-sig").splitlines())]
    assert {"'=1+1", "Zoë Müller"} <= set(names)
    page = (out / rows["=1+1", FIRST]["feedback"]).read_text("utf-8")
    assert "&lt;script&gt;alert(1)" in page
    assert "<script>alert" not in page and "<b>bold" not in page


def test_second_run_keeps_what_the_teacher_entered(templates, tmp_path):
    folder, out = tmp_path / "class", tmp_path / "out"
    save(folder / "Zoë" / "renamed since.ipynb", solved(templates[FIRST], FIRST))
    out.mkdir()
    stored = (ROOT / "tests" / "data" / "marks-format-1.csv").read_bytes()
    (out / "marks.csv").write_bytes(stored)
    assert run(folder, out).returncode == 0
    gone, zoe = sheet.read(out / "marks.csv")
    assert (zoe["written"], zoe["adjustment"], zoe["total"]) == ("3.5", "-1", "18.5")
    assert (zoe["status"], zoe["group"], zoe["comment"]) == ("marked", "B", "Good, but <b>why</b>?")
    assert (gone["student"], gone["written"], gone["total"]) == ("=1+1", "2", "15")
    page = (out / zoe["feedback"]).read_text("utf-8")
    assert "18.5 / 20" in page and "&lt;b&gt;why" in page
    assert (out / "earlier" / "marks-1.csv").read_bytes() == stored


def test_student_copies_hold_no_answers(templates):
    for name, template in templates.items():
        text = nbformat.writes(template)
        assert "SOLUTION" not in text and "HIDDEN TESTS" not in text
        for blank, full in zip(template.cells, solved(template, name).cells, strict=True):
            marks = blank.metadata.get("nbgrader", {})
            if marks.get("solution"):
                assert full.source not in blank.source
                assert "YOUR ANSWER HERE" in blank.source or "NotImplementedError" in blank.source
            if marks.get("grade_id", "").endswith("-hidden"):
                assert all(line.startswith("#") for line in blank.source.splitlines())


def test_results_never_go_among_the_submissions(tmp_path):
    result = run(tmp_path, tmp_path / "out")
    assert result.returncode == 1 and "must not go inside" in result.stderr
    assert not list(tmp_path.iterdir())
