"""Sheets that each release wrote open whole, with all that a teacher typed."""

import csv

import pytest

from tests.classroom import CANVAS, DATA, GONE, Desk, cells, save, solved
from tools.grading import sheet

RELEASED = (DATA / "second-edition-li-song-wang.ipynb").read_bytes()


def handed_in(signed, answer="Because"):
    named = RELEASED.replace(b"YOUR NAME HERE", signed.encode())
    return named.replace(b"YOUR ANSWER HERE", answer.encode())


def all_pass(cells, *others):
    return [[] for _ in cells]


# The last download that went into marks-format-3.csv.
FORMAT_3_CLASS = {
    "Ana/a.ipynb": handed_in("Ana"),
    "Ana/essay.pdf": "%PDF",
    "Ben/a.ipynb": handed_in("Ben", "Second thoughts"),
    "Cy/a.pdf": "%PDF Cy",
    "Dee/a.pdf": "%PDF Dee",
    "Eve/a.ipynb": handed_in("Eve"),
    "Fish_g_hale_attempt_2026-11-02-09-30-00_a.ipynb": handed_in("Gus Hale"),
    "Fish_ivy_attempt_2026-10-02-09-30-00_a.ipynb": handed_in("Ivy"),
    "li-song-wang (1).ipynb": handed_in("Zoë Müller"),
    "ruizjo_311_9001_a.ipynb": handed_in("Jo Ruiz"),
}


def test_a_sheet_of_format_1_opens_whole(course, templates, tmp_path):
    desk, stored = Desk(tmp_path, course), (DATA / "marks-format-1.csv").read_bytes()
    save(desk.out, {"marks.csv": stored})
    gone, zoe = desk.grade(
        {"Zoë/li-song-wang.ipynb": solved(templates["li-song-wang"], "li-song-wang")}
    )
    assert cells(zoe, "written", "adjustment", "total", "notes") == ("3.5", "-1", "18.5", "")
    assert cells(zoe, "status", "group", "comment") == ("marked", "B", "Good, but <b>why</b>?")
    assert cells(gone, "student", "written", "total", "group") == ("=1+1", "2", "15", "A")
    assert sheet.layout_of(desk.sheet).columns == [*sheet.COLUMNS, "group"]
    assert (desk.out / "earlier" / "marks-1.csv").read_bytes() == stored


def test_rows_of_format_1_find_their_files_and_get_their_ids(desk, work):
    rows = [
        "student,assignment,written,adjustment,comment,file,ID",
        "okaforben_LATE_312_9009 1,toy-sums,1,,,okaforben_LATE_312_9009_toy-sums-1.ipynb,",
        "Li Chen_41_assignsubmission_file,,2,,,Li Chen_41_assignsubmission_file,",
        f"Ana R.,toy-sums,3,,,{CANVAS},S-17",
        "Zoë,toy-sums,4,,,Zoë/old.ipynb,",
        "Wei Chen,toy-sums,2,,,toy-sums.ipynb,",
        "index,,,,Not a student,index.html,",
    ]
    save(desk.out, {"marks.csv": "\n".join(rows)})
    names = ["okaforben_LATE_312_9009_toy-sums-1", "Li Chen_41_assignsubmission_file/a", "Zoë/new"]
    files = {f"{name}.ipynb": work() for name in names} | {CANVAS: work(), "index.html": ""}
    index, *marked = desk.grade(files | {"toy-sums.ipynb": work("Lucy Chen")})
    assert [cells(row, "student", "id", "written", "total") for row in marked] == [
        ("Ana R.", "S-17", "3", "19"),
        ("Li Chen_41_assignsubmission_file", "41", "2", "18"),
        ("Lucy Chen", "", "", "16"),
        ("okaforben_LATE_312_9009 1", "312", "1", "17"),
        ("Wei Chen", "", "2", "2"),
        ("Zoë", "", "", "16"),
        ("Zoë", "", "4", "4"),
    ]
    assert "kept apart from the row of Zoë (written 4)" in marked[-2]["notes"]
    assert cells(index, "comment", "notes") == ("Not a student", GONE)
    desk.type(2, student="")
    assert desk.grade()[2]["student"] == "Li Chen"


def test_a_sheet_of_format_2_opens_whole(course, tmp_path):
    desk, stored = Desk(tmp_path, course), (DATA / "marks-format-2.csv").read_bytes()
    save(desk.out, {"marks.csv": stored})
    before = {row["student"]: row for row in sheet.read(desk.sheet)}
    kept = ["id", "automatic", "written", "adjustment", "total", "comment", "status", "file"]
    files = {"Ana/a.ipynb": RELEASED, "Ana/essay.pdf": "%PDF"}
    desk.runner.run = all_pass
    for _ in range(2):
        rows = {row["student"]: row for row in desk.grade(files)}
        assert {name: cells(row, *kept) for name, row in rows.items()} == {
            name: cells(row, *kept) for name, row in before.items()
        }
        assert cells(rows["Ana"], "notes", "group") == ("also handed in: essay.pdf", "A")
        assert "changed after it was marked (written 2)" in rows["Ben"]["notes"]
        assert "handed in late, 2026-11-02 09:30" in rows["Gus Hale"]["notes"]
    assert (desk.out / "earlier" / "marks-1.csv").read_bytes() == stored
    for place in (2, 3):  # Cy's total was typed, and Dee's was added up
        desk.type(place, written="4")
    assert [row["total"] for row in desk.grade()[2:4]] == ["14", "12"]


@pytest.mark.parametrize(("student", "total"), [("Fay", "13"), ("ivy", "7")])
def test_a_total_typed_into_format_2_stands_or_is_noted(course, tmp_path, student, total):
    desk = Desk(tmp_path, course)
    with (DATA / "marks-format-2.csv").open(encoding="utf-8-sig") as stored:
        (row,) = (row for row in csv.DictReader(stored) if row["student"] == student)
    sheet.write(desk.sheet, [row | {"total": "7"}])
    for _ in range(2):
        (row,) = (row for row in desk.grade({"Zoe.pdf": ""}) if row["student"] == student)
        assert row["total"] == total and " 7 " in row["notes"]


def test_a_sheet_of_format_3_opens_whole(course, tmp_path):
    desk, stored = Desk(tmp_path, course), (DATA / "marks-format-3.csv").read_bytes()
    save(desk.out, {"marks.csv": stored})
    before = [row | {sheet.RECORD: ""} for row in sheet.read(desk.sheet)]
    desk.runner.run = all_pass
    for _ in range(2):
        rows = desk.grade(FORMAT_3_CLASS)
        assert [row | {sheet.RECORD: ""} for row in rows] == before
    assert [cells(row, "student", "written", "total") for row in rows] == [
        ("Ana", "3.5", "18.5"),
        ("Ben", "2", "18"),
        ("Cy", "", "14"),
        ("Dee", "3", "11"),
        ("Eve", "", "13"),
        ("Fay", "1", "17"),
        ("Gus Hale", "", "16"),
        ("ivy", "4", "16"),
        ("ruizjo", "3", "19"),
        ("Zed", "", "9"),
        ("Zoë Müller", "", "16"),
        ("Mean", "", "15"),
    ]


def test_format_3_still_tells_the_teachers_values_from_the_markers(course, tmp_path):
    desk = Desk(tmp_path, course)
    save(desk.out, {"marks.csv": (DATA / "marks-format-3.csv").read_bytes()})
    desk.runner.run = all_pass
    for place in (2, 3, 4):  # Cy's and Eve's totals were typed, and Dee's was added up
        desk.type(place, written="4")
    files = FORMAT_3_CLASS | {"ruizjo_311_9050_b.ipynb": handed_in("Jo Ruiz", "Better")}
    del files["ruizjo_311_9001_a.ipynb"]
    rows = desk.grade(files)
    assert [row["total"] for row in rows[2:5]] == ["14", "12", "13"]
    assert cells(rows[8], "file", "written") == ("ruizjo_311_9050_b.ipynb", "3")
