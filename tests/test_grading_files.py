"""Reading submissions and the sheet of marks, without running anything."""

import copy
import re

import pytest

from tests.classroom import cell, save, solved
from tools import ROOT
from tools.grading import feedback, sheet, submissions

FIRST = "li-song-wang"
STORED = ROOT / "tests" / "data" / "marks-format-1.csv"


def test_a_flat_download_gives_each_file_a_row(templates, tmp_path):
    names = ["Ana Ruiz_li-song-wang", "Ana Ruiz_li-song-wang (1)", "li-song-wang (2)", "J. Öz"]
    for name in names:
        save(tmp_path / f"{name}.ipynb", templates[FIRST])
    save(tmp_path / ".ipynb_checkpoints" / "x.ipynb", templates[FIRST])
    found = submissions.collect(tmp_path, templates)
    assert [s.student for s in found] == ["Ana Ruiz", "Ana Ruiz", "J. Öz", "li-song-wang (2)"]
    assert [bool(s.notes) for s in found] == [True, True, False, False]
    assert {s.assignment for s in found} == {FIRST}


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.ipynb", b"", "empty"),
        ("a.ipynb", b"[1]", "not a Jupyter notebook"),
        ("a.ipynb", b'{"cells": [3]}', "not a Jupyter notebook"),
        ("a.ipynb", b'{"cells": []}', "not one of the assignments"),
        ("a.ipynb", b'{"cells": "\xe9 "}', "UTF-8"),
        ("a.zip", b"PK", "unpack"),
    ],
)
def test_an_unreadable_file_is_listed_with_its_cause(templates, tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data)
    (found,) = submissions.collect(tmp_path, templates)
    assert found.notebook is None and cause in found.notes[0]


def test_answers_survive_the_loss_of_all_metadata(templates, tmp_path):
    notebook = solved(templates[FIRST], FIRST)
    answer = cell(notebook, "quota").source
    for each in notebook.cells:
        each.metadata.clear()
    save(tmp_path / "a.ipynb", notebook, lambda data: data.decode().encode("utf-16"))
    (found,) = submissions.collect(tmp_path, templates)
    sources = [each.source for each in found.notebook.cells]
    assert found.assignment == FIRST and cell(found.notebook, "quota").source == ""
    assert sources.index(answer) < sources.index(cell(found.notebook, "quota-visible").source)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: ("Marks, term 1\n\n" + text + ",,,\n").encode(),
        lambda text: (
            text.replace(",", ";").replace("Good;", "Good,").replace("3.5", "3,5").encode()
        ),
        lambda text: (
            text.replace("student,", " Student ,").replace("-1,", "\N{MINUS SIGN}1,").encode()
        ),
    ],
)
def test_a_sheet_saved_by_a_spreadsheet_reads_the_same(tmp_path, resave):
    path = tmp_path / "marks.csv"
    path.write_bytes(resave(STORED.read_text("utf-8-sig")))
    assert sheet.read(path) == sheet.read(STORED)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (STORED.read_text("utf-8-sig").encode("cp1252"), "line 3 is not UTF-8"),
        (STORED.read_bytes().replace(b"3.5", b"good"), "line 3, column written"),
        (STORED.read_bytes().replace(b"3.5", b"3,5"), "line 3 has more cells"),
        (STORED.read_bytes().replace(b"written,", b"essay,"), "no header row"),
    ],
)
def test_a_doubtful_sheet_is_refused(tmp_path, data, cause):
    (tmp_path / "marks.csv").write_bytes(data)
    with pytest.raises(ValueError, match=cause):
        sheet.read(tmp_path / "marks.csv")


@pytest.mark.parametrize("name", ["=A1", "+1", "-x", "@home", "'t Hart", "007", "1-2", 'A "B", C'])
def test_awkward_names_come_back_whole(tmp_path, name):
    sheet.write(tmp_path / "marks.csv", [{"student": name, "adjustment": "-2"}])
    (row,) = sheet.read(tmp_path / "marks.csv")
    assert (row["student"], row["adjustment"]) == (name, "-2")
    assert (tmp_path / "marks.csv").read_text("utf-8").splitlines()[1][0] in "'\""


@pytest.mark.parametrize(("typed", "mark"), [("2E+00", 2), ("3,5", 3.5), ("1e-05", 1e-5)])
def test_marks_as_a_spreadsheet_spells_them(typed, mark):
    assert sheet.number(typed) == mark


def test_feedback_typesets_every_formula(templates):
    for template in templates.values():
        cells = feedback.readable(copy.deepcopy(template)).cells
        text = "".join(cell.source for cell in cells if cell.cell_type == "markdown")
        assert "<math" in text
        assert re.findall(r"\$|\\\w+|<mi>&(?:amp;)?</mi>", text) == []
