"""Run after run, nothing of the teacher's is lost."""

import csv
import dataclasses
import shutil
from datetime import datetime
from pathlib import Path

import pytest

from tests.classroom import CANVAS, GONE, TOY, Desk, InProcess, as_bytes, cells, save
from tools.grading import marking, sheet
from tools.grading.running import Crashed


def crash(*given):
    raise Crashed("Kernel died")


def test_written_marks_reach_the_total_and_the_page_with_nothing_run(desk, work):
    desk.grade({CANVAS: work()})
    desk.type(
        written="3.5", adjustment="-1.5", comment="<b>Why</b>?", student="=Ana <i>", group="B"
    )
    (row,) = desk.grade()
    assert cells(row, "total", "status", "notes", "group") == ("18", "marked", "", "B")
    assert desk.runner.runs == 1
    page = desk.page(row)
    assert "=Ana &lt;i&gt;: 18 / 20" in page and "&lt;b&gt;Why" in page
    assert "3.5 / 4" in page and "Adjustment</th><td>-1.5" in page
    assert (
        desk.sheet.read_bytes().startswith(b"\xef\xbb\xbf") and b"'=Ana" in desk.sheet.read_bytes()
    )
    assert list((desk.out / "feedback").iterdir()) == [desk.out / row["feedback"]]


def test_work_is_run_again_when_it_or_its_assignment_changes(desk, work):
    right = "def add_up(sizes):\n    total = 0\n    for size in sizes:\n        total += size\n"
    desk.grade({CANVAS: work(add=right + "        return total")})
    assert desk.grade({CANVAS: work(add=right + "    return total")})[0]["automatic"] == "16"
    desk.grade({"ruizana_311_9002_helpers.py": "pass"})
    desk.assignments[TOY] = dataclasses.replace(desk.assignments[TOY], setup="SIZES = [3, 3, 1]")
    assert desk.grade()[0]["automatic"] == "0"
    desk.grade(again=True)
    assert desk.runner.runs == 5
    next((desk.out / "runs").glob(f"{desk.grade()[0]['fingerprint']}.json")).write_text("{")
    assert desk.grade()[0]["automatic"] == "0" and desk.runner.runs == 6


@pytest.mark.parametrize("answer", [{"written": "2"}, {"notes": ""}])
def test_a_change_after_marking_is_noted_until_the_teacher_answers(desk, work, answer):
    desk.grade({CANVAS: work()})
    desk.type(written="3.5")
    assert desk.grade({CANVAS: as_bytes(work()).replace(b"\n", b"\r\n")})[0]["notes"] == ""
    for _ in range(2):
        (row,) = desk.grade({CANVAS: work(why="Something else")})
        assert cells(row, "written", "status") == ("3.5", "written answer to mark")
        assert row["notes"] == "changed after it was marked (written 3.5)"
    desk.type(**answer)
    assert cells(desk.grade()[0], "status", "notes") == ("marked", "")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (CANVAS, "ruizana_311_9077_again.ipynb"),
        ("Ana Ruiz_41_assignsubmission_file/a.ipynb", "Ana Ruiz_41_assignsubmission_file/b.ipynb"),
    ],
)
def test_a_resubmission_with_the_same_id_and_name_keeps_its_row(desk, work, old, new):
    desk.grade({old: work()})
    desk.type(written="3", student="Ruiz, Ana", id="S-17")
    (row,) = desk.grade({new: work(why="Better")}, gone=[old])
    assert cells(row, "student", "id", "file", "total") == ("Ruiz, Ana", "S-17", new, "19")
    assert row["notes"] == f"replaces {old}; changed after it was marked (written 3)"


@pytest.mark.parametrize("signed", ["", "Wei Chen"])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Wei Chen/a.ipynb", "Wei Chen/a.ipynb"),
        ("Wei Chen/a.ipynb", "Wei Chen/b.ipynb"),
        ("Wei Chen_toy-sums.ipynb", "Wei Chen_toy-sums (1).ipynb"),
        ("Wei_Chen_10_13_toy-sums.ipynb", "Wei_Chen_10_14_toy-sums.ipynb"),
        ("toy-sums.ipynb", "toy-sums.ipynb"),
        ("Wei Chen_41_assignsubmission_file/a.ipynb", "Wei Chen/a.ipynb"),
        ("chenwei_311_9001_a.ipynb", "chenlucy_311_9002_a.ipynb"),
    ],
)
def test_other_work_needs_both_the_id_and_the_name_to_take_a_row(desk, work, old, new, signed):
    desk.grade({old: work(signed), "Zoë.ipynb": work("Zoë")})
    desk.type(written="3", comment="Well put")
    shutil.rmtree(desk.inbox)
    for _ in range(2):
        rows = desk.grade({new: work(signed, why="Other"), "Zoë.ipynb": work("Zoë")})
        unmarked, marked = sorted(rows[:2], key=lambda row: row["written"])
        assert cells(marked, "file", "total", "comment") == (old, "19", "Well put")
        assert cells(unmarked, "file", "total", "comment") == (new, "16", "")
        assert "kept apart" in marked["notes"] and "(written 3)" in unmarked["notes"]


@pytest.mark.parametrize(("id", "totals"), [("", ["9", "16"]), ("41", ["9"])])
def test_a_row_that_the_teacher_added_is_taken_by_its_id_and_name(desk, work, id, totals):
    sheet.write(desk.sheet, [{"student": "Ruiz, Ana", "id": id, "assignment": TOY, "total": "9"}])
    rows = desk.grade({"Ana Ruiz_41_assignsubmission_file/a.ipynb": work()})
    assert {row["total"] for row in rows} == set(totals) and all(row["notes"] for row in rows)


def test_the_page_of_a_deleted_row_is_put_away(desk, work):
    desk.grade({"Zoë/a.ipynb": work()})
    old, new = desk.grade({"Zoë/a.ipynb": work(why="Better")})
    sheet.write(desk.sheet, [new])
    save(desk.out, {"feedback/to the class.html": "Well done"})
    assert desk.grade()[0]["notes"] == ""
    pages = {page.name for page in (desk.out / "feedback").iterdir()}
    assert pages == {Path(new["feedback"]).name, "to the class.html"}
    assert list((desk.out / "earlier").glob(f"{Path(old['feedback']).stem}*"))


@pytest.mark.parametrize("signed", ["", "Wei Chen"])
def test_marks_follow_the_work_when_files_change_places(desk, work, signed):
    one, other = work(signed, why="One"), work(signed, why="Other")
    desk.grade({"toy-sums.ipynb": one, "toy-sums (1).ipynb": other})
    desk.type(0, written="1")
    desk.type(1, written="4")
    before = {row["fingerprint"]: row["written"] for row in sheet.read(desk.sheet)}
    rows = desk.grade({"toy-sums.ipynb": other, "toy-sums (1).ipynb": one})
    assert len(rows) == 2 and {row["fingerprint"]: row["written"] for row in rows} == before


@pytest.mark.parametrize("old", ["ed_1003_2026_beetles", "estone_toy-sums", "Copia de toy-sums"])
def test_a_file_renamed_for_the_student_who_signed_it_keeps_its_row(desk, work, old):
    desk.grade({f"{old}.ipynb": work("Ed Stone")})
    desk.type(written="4")
    (row,) = desk.grade({"Ed Stone.ipynb": work("Ed Stone")}, gone=[f"{old}.ipynb"])
    assert cells(row, "student", "total", "status") == ("Ed Stone", "20", "marked")


def test_a_copy_of_withdrawn_work_does_not_take_its_mark(desk, work):
    desk.grade({"Ana Ruiz.ipynb": work("Ana Ruiz")})
    desk.type(written="4")
    rows = desk.grade({"Ben Okafor.ipynb": work("Ana Ruiz")}, gone=["Ana Ruiz.ipynb"])
    assert [row["written"] for row in rows] == ["4", ""] and "kept apart" in rows[1]["notes"]


def test_two_attempts_are_flagged_and_namesakes_are_not(desk, work):
    desk.grade({CANVAS: work(), "ruizana_311_9002_b.ipynb": work()})
    desk.type(written="3")
    rows = desk.grade({"ruizana_312_9003_b.ipynb": work()}, gone=[CANVAS])
    flag = "one of several attempts by this student: choose which counts"
    assert sorted(cells(row, "id", "written", "notes") for row in rows) == [
        ("311", "", flag),
        ("311", "3", f"{GONE}; {flag}"),
        ("312", "", ""),
    ]


def test_a_row_whose_file_has_gone_is_still_totalled(desk, work):
    desk.grade({"Ana.ipynb": work(), "Ben.ipynb": work(why="Other")})
    desk.type(written="3")
    for _ in range(2):
        row = desk.grade({"Ana.ipynb": ""}, gone=["Ana.ipynb"])[0]
        assert cells(row, "total", "status", "notes") == ("19", "marked", GONE)
    assert "Ana: 19 / 20" in desk.page(row)


@pytest.mark.parametrize(
    "typed",
    [
        {"written": "4", "adjustment": "14"},
        {"written": "4", "adjustment": "14", "total": "18"},
        {"written": "4", "automatic": "14"},
        {"written": "4", "total": "18"},
        {"total": "18"},
    ],
)
def test_work_marked_by_hand_has_a_total(desk, work, typed):
    desk.grade({"Ana.pdf": "%PDF", "Ben.ipynb": work()})
    desk.type(**typed)
    for _ in range(2):
        row = desk.grade()[0]
        assert cells(row, "total", "out of", "status") == ("18", "20", "marked by hand")
    desk.type(written="3")
    assert desk.grade()[0]["total"] == ("18" if "total" in typed else "17")
    desk.type(total="10")
    assert desk.grade()[0]["total"] == desk.grade()[0]["total"] == "10"


def test_a_damaged_file_gets_a_row_of_its_own_and_leaves_the_mark(desk, work):
    desk.grade({CANVAS: work()})
    desk.type(written="3")
    for _ in range(2):
        old, new = desk.grade({CANVAS: "{"})
        assert cells(old, "written", "total", "status") == ("3", "19", "marked")
        assert cells(new, "written", "total", "status") == ("", "", "NOT MARKED")
        assert GONE in old["notes"] and "several attempts" in new["notes"]
    mended = desk.grade({CANVAS: work(why="Better")})
    assert sorted(cells(row, "written", "total") for row in mended) == [("", ""), ("3", "19")]


@pytest.mark.parametrize(
    ("typed", "total", "sum"),
    [({"total": "14"}, 14, 16), ({"written": "3", "adjustment": "8"}, 11, 27)],
)
@pytest.mark.parametrize("runs_between", [0, 1])
def test_a_mark_by_hand_stands_once_the_notebook_runs(desk, work, typed, total, sum, runs_between):
    desk.runner.run = crash
    desk.grade({CANVAS: work()})
    desk.type(**typed)
    for _ in range(runs_between):
        desk.grade()
    del desk.runner.run
    for _ in range(2):
        (row,) = desk.grade(again=True)
        assert cells(row, "automatic", "total", "status") == ("16", f"{total}", "marked by hand")
        assert row["notes"] == f"your total of {total} stands: empty it to get {sum}"
    desk.type(total="")
    assert desk.grade()[0]["total"] == f"{sum}"


def test_next_weeks_unreadable_file_leaves_last_weeks_row(two_toys, work, tmp_path):
    desk = Desk(tmp_path, two_toys)
    desk.grade({"Ana/a.ipynb": work(), "Ben/a.pdf": "one"})
    desk.type(0, written="3")
    desk.type(1, total="12")
    next_week = two_toys["toy-totals"].student_copy
    rows = desk.grade({"Ana/a.ipynb": "{", "Ben/a.pdf": "two", "Cy/a.ipynb": next_week})
    assert [row["total"] for row in rows] == ["19", "12", "", "", "0"]
    assert "Ana: 19 / 20" in desk.page(rows[0])


@pytest.mark.parametrize("other", ["Lucy Chen", "Chen Wei", "Chen"])
def test_a_shared_surname_takes_no_row(desk, work, other):
    desk.grade({"toy-sums.ipynb": work("Wei Chen")})
    desk.type(written="4")
    rows = desk.grade({"toy-sums.ipynb": work(other)})
    assert [cells(row, "student", "written") for row in rows] == [
        (other, ""),
        ("Wei Chen", "4"),
    ]


def test_the_words_of_a_note_change_no_mark(desk, work):
    desk.grade({"Ana.pdf": "%PDF", CANVAS: work()})
    desk.type(0, written="3", adjustment="8")
    desk.type(1, written="2")
    desk.grade({CANVAS: work(why="Other")})
    desk.type(0, written="4", notes="the total 11 is too low")
    desk.type(1, notes="cambiado")
    pdf, changed = desk.grade()
    assert (pdf["total"], changed["status"]) == ("12", "written answer to mark")
    assert pdf["notes"].endswith("the total 11 is too low")
    assert changed["notes"].endswith("cambiado")


def test_a_name_is_no_formula_wherever_the_line_is_split(desk, work):
    name = "Nia;=SUM(A1:A9);+1,@x"
    assert desk.grade({"toy-sums.ipynb": work(name), "a;=1+1;.pdf": ""})[1]["student"] == name
    for delimiter in ",;\t":
        lines = csv.reader(desk.sheet.read_text("utf-8-sig").splitlines(), delimiter=delimiter)
        assert not [cell for line in lines for cell in line if cell.startswith(tuple("=+@"))]


def test_a_tilde_is_the_home_folder(desk, work, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    save(desk.inbox, {CANVAS: work()})
    marking.grade(Path("~/class"), Path("~/out"), desk.assignments, desk.runner)
    assert desk.sheet.exists()


def test_rows_that_the_teacher_adds_are_kept(desk, work):
    rows = desk.grade({CANVAS: work()})
    mean = {"student": "Average", "automatic": "16", "total": "17.5"}
    sheet.write(desk.sheet, [mean, *rows, {"student": "Zed", "assignment": TOY, "automatic": "9"}])
    *_, zed, last = desk.grade()
    assert cells(zed, "total", "status") == ("9", "marked by hand")
    assert {column: value for column, value in last.items() if value} == mean


def test_doubtful_marks_are_noted(desk, work):
    desk.grade({CANVAS: work()})
    desk.type(written="35")
    assert desk.grade()[0]["notes"] == "the written mark is outside 0 to 4; the total is above 20"


def test_lateness_is_remembered_without_the_deadline(desk, work):
    desk.grade({"T_ana_attempt_2026-11-02-09-30-00_a.ipynb": work()}, due=datetime(2026, 11, 1))
    assert desk.grade()[0]["notes"] == "handed in late, 2026-11-02 09:30"
    assert desk.grade(due=datetime(2026, 11, 3))[0]["notes"] == ""


def test_two_rows_for_one_file_are_kept_and_reported(desk, work):
    desk.grade({CANVAS: work()})
    unmarked = desk.sheet.read_text("utf-8-sig")
    desk.type(written="3")
    desk.sheet.write_text(desk.sheet.read_text("utf-8-sig") + unmarked, "utf-8")
    for _ in range(2):
        rows = desk.grade()
        assert sorted(row["total"] for row in rows) == ["16", "19"]
        assert all(row["notes"].startswith("another row is for this very file") for row in rows)


def test_marks_typed_into_a_spare_sheet_are_never_overwritten(desk, work, monkeypatch):
    desk.grade({"Ana.ipynb": work(), "Ben.ipynb": work()})
    desk.type(1, written="1")
    spare, replace = desk.out / "marks.new.csv", Path.replace

    def locked(self, target):
        if target == desk.sheet:
            raise PermissionError
        return replace(self, target)

    with monkeypatch.context() as windows:
        windows.setattr(Path, "replace", locked)
        desk.grade({"Cy.ipynb": work()})
        for place in range(3):
            desk.type(place, spare, written="3")
        typed = spare.read_bytes()
        assert [row["total"] for row in desk.grade()] == ["19", "19", "19"]
        assert spare.read_bytes() == typed
    desk.type(1, written="2")
    assert [row["total"] for row in desk.grade()] == ["19", "18", "19"]
    assert "written was 3 in marks.new.csv" in desk.grade()[1]["notes"]
    assert not list(desk.out.glob("marks.new*"))
    assert typed in [path.read_bytes() for path in (desk.out / "earlier").iterdir()]


def test_marks_saved_during_a_run_are_kept(desk, work, monkeypatch):
    desk.grade({"Ana.ipynb": work()})
    run = desk.runner.run
    monkeypatch.setattr(desk.runner, "run", lambda *given: desk.type(written="3") or run(*given))
    assert desk.grade({"Ben.ipynb": work(why="Other")})[0]["total"] == "19"


def test_a_fault_of_the_markers_is_not_stored(desk, work, monkeypatch):
    def fail(*given):
        raise RuntimeError("no kernel")

    with monkeypatch.context() as broken:
        broken.setattr(desk.runner, "run", fail)
        assert desk.grade({CANVAS: work()})[0]["notes"] == "the marker could not run it (no kernel)"
    assert desk.grade()[0]["total"] == "16"


def test_results_never_go_among_the_submissions(toy, tmp_path):
    with pytest.raises(ValueError, match="must not go inside"):
        marking.grade(tmp_path, tmp_path / "out", toy, InProcess())
    assert not list(tmp_path.iterdir())
