"""A platform's download gives one row for each attempt, with the right student and id."""

from datetime import datetime

import pytest

from tests.classroom import TOY, save, zipped
from tools.grading import download, submissions

NB = object()  # stands for a solved notebook
BLACKBOARD = "Week_2 task_{}_attempt_2026-11-0{}-09-30-00"
SHAPES = {
    "canvas": [
        ("ruizana_311_9001_toy-sums.ipynb", NB, "ruizana", "311"),
        ("okaforben_LATE_312_9009_toy-sums-1.ipynb", NB, "okaforben", "312"),
        ("okaforben_312_9002_HW2 final_3_4_(1).ipynb", NB, "okaforben", "312"),
        ("lichen_313_text.html", "<p>", "lichen", "313"),
        ("anon_k3Xp9_9010_a.ipynb", NB, "k3Xp9", "k3Xp9"),
    ],
    "moodle": [
        ("Ana Ruiz_41_assignsubmission_file/a.ipynb", NB, "Ana Ruiz", "41"),
        ("Ana Ruiz_41_assignsubmission_onlinetext/onlinetext.html", "<p>", None, None),
        ("Ana Ruiz_44_assignsubmission_file_/a.ipynb", NB, "Ana Ruiz", "44"),
        ("Ben O'Kafor_42_assignsubmission_file_hw_1_2_b.ipynb", NB, "Ben O'Kafor", "42"),
    ],
    "blackboard": [
        (BLACKBOARD.format("a_ruiz", 1) + "_toy-sums.ipynb", NB, "a_ruiz", "a_ruiz"),
        (BLACKBOARD.format("a_ruiz", 2) + "_toy-sums.ipynb", NB, "a_ruiz", "a_ruiz"),
        (BLACKBOARD.format("a_ruiz", 2) + ".txt", "Name: ", None, None),
        (BLACKBOARD.format("b_ruiz", 1) + "_essay.txt", "Words", "b_ruiz", "b_ruiz"),
    ],
    "brightspace": [
        ("71-5000 - Ana Ruiz - Nov 1, 2026 105 PM/a.ipynb", NB, "Ana Ruiz", "71"),
        ("71-5000 - Ana Ruiz - Nov 2, 2026 1105 AM/a.ipynb", NB, "Ana Ruiz", "71"),
        ("72-5000 - Li Chen-Wu - Nov 1, 2026 1158 PM - a - 2026.ipynb", NB, "Li Chen-Wu", "72"),
        ("73-5000 - Sam Oke - 1 November 2026 21:40/a.ipynb", NB, "Sam Oke", "73"),
        ("index.html", "<p>", None, None),
    ],
    "canvas in other scripts": [
        ("वर्माअनिल_501_7001_a.ipynb", NB, "वर्माअनिल", "501"),
        ("ศรีสุขน้ำ_LATE_502_7002_a.ipynb", NB, "ศรีสุขน้ำ", "502"),
    ],
    "blackboard in German": [
        ("Fang_a_ruiz_Versuch_2026-11-01-09-30-00_a.ipynb", NB, "a_ruiz", "a_ruiz"),
        ("Fang_a_ruiz_Versuch_2026-11-01-09-30-00.txt", "Name: ", None, None),
        ("Fang_li_Versuch_2026-11-02-09-30-00_a.ipynb", NB, "li", "li"),
    ],
    "blackboard with numbers in its title": [
        ("HW_1_2_ana_attempt_2026-11-01-09-30-00_a.ipynb", NB, "ana", "ana"),
        ("HW_1_2_li_attempt_2026-11-02-09-30-00_a.ipynb", NB, "li", "li"),
    ],
    "loose": [
        ("Ana Ruiz_toy-sums.ipynb", NB, "Ana Ruiz", ""),
        ("Ana Ruiz_toy-sums (1).ipynb", NB, "Ana Ruiz", ""),
        ("J. Öz.ipynb", NB, "J. Öz", ""),
        ("ben_2026_11_01_toy-sums.ipynb", NB, "ben_2026_11_01", ""),
        (".ipynb_checkpoints/x.ipynb", NB, None, None),
        ("__MACOSX/._x.ipynb", "", None, None),
    ],
    "folders": [
        ("Ana Ruiz/work/final.ipynb", NB, "Ana Ruiz", ""),
        ("Ana Ruiz/scratch.ipynb", '{"cells": []}', None, None),
        ("week-2-ben/toy-sums.ipynb", NB, "week-2-ben", ""),
    ],
}


@pytest.fixture
def collect(toy, tmp_path):
    def collect(files, name="", due=None):
        source = save(tmp_path, {name: zipped(files)} if name else files) / name
        return submissions.collect(download.files(source), toy, due)

    return collect


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("wrapper", ["", "submissions/", "Biology 201/Autumn/"])
@pytest.mark.parametrize("archive", ["", "class.zip"])
def test_each_shape_of_download(collect, work, shape, wrapper, archive):
    files = {wrapper + name: work() if data is NB else data for name, data, *_ in SHAPES[shape]}
    found = {s.file: (s.student, s.id, s.work is not None) for s in collect(files, archive)}
    assert found == {
        wrapper + name: (student, id, data is NB)
        for name, data, student, id in SHAPES[shape]
        if student
    }


@pytest.mark.parametrize(
    ("path", "student"),
    [
        ("Zoë/renamed since.ipynb", "Zoë"),
        ("Zoë/work/final.ipynb", "Zoë"),
        ("Zoë.zip", "Zoë"),
        ("submissions/Zoë.ipynb", "Zoë"),
        ("Biology/Zoë_toy-sums.ipynb", "Zoë"),
        ("Biology/Zoë/a.ipynb", "Zoë"),
    ],
)
def test_a_class_of_one(collect, work, path, student):
    (found,) = collect({path: zipped({"a.ipynb": work()}) if ".zip" in path else work()})
    assert (found.student, found.notes) == (student, [])


@pytest.mark.parametrize(
    ("name", "signed", "student", "notes"),
    [
        ("Copy of toy-sums", "Ana Ruiz", "Ana Ruiz", []),
        ("Copia de toy-sums", "Ana Ruiz", "Ana Ruiz", []),
        ("Kopie van toy-sums (1)", "Ana Ruiz", "Ana Ruiz", []),
        ("toy-sums のコピー", "Ana Ruiz", "Ana Ruiz", []),
        ("assignment-toy-sums (3)", "Ana Ruiz", "Ana Ruiz", []),
        ("toy_sums(1)", "Ana Ruiz", "Ana Ruiz", []),
        ("HW2 final v3", "Ana Ruiz", "Ana Ruiz", []),
        ("beetles", "Ana Ruiz", "Ana Ruiz", []),
        ("aruiz_toy-sums", "Ana Ruiz", "aruiz", []),
        ("Ben Okafor", "Ana Ruiz", "Ben Okafor", ["signed Ana Ruiz"]),
        ("20260042", "Ana Ruiz", "20260042", ["signed Ana Ruiz"]),
        ("toy-sums (2)", "", "toy-sums (2)", ["no student's name, on the file or in it"]),
    ],
)
def test_the_typed_name_is_used_where_the_files_tells_nothing(
    collect, work, name, signed, student, notes
):
    (found,) = collect({f"{name}.ipynb": work(signed)})
    assert (found.student, found.notes) == (student, notes)


@pytest.mark.parametrize(
    ("notebook", "helper"),
    [
        ("Ana/a.ipynb", "Ana/helpers.py"),
        ("ana_311_9001_a.ipynb", "ana_311_9002_helpers-2.py"),
        ("Ana_1_assignsubmission_file_a.ipynb", "Ana_1_assignsubmission_file_helpers.py"),
        ("Ana_toy-sums.ipynb", "Ana_helpers.py"),
        ("Ana_toy-sums.ipynb", "helpers.py"),
    ],
)
def test_a_module_goes_with_its_students_notebook_alone(collect, work, notebook, helper):
    importing = work(add="from helpers import add_up")
    found = collect({notebook: importing, helper: "pass", "Ben/b.ipynb": importing})
    assert {s.file: s.companions for s in found} == {
        notebook: {"helpers.py": b"pass"},
        "Ben/b.ipynb": {},
    }


DATES = [
    *("10_03", "10_13", "3_10", "2026_10_13", "2026_10_03", "13_10_2026", "10_13_26", "26_10_13"),
    *("1003_2026", "1310_2026", "310_2026", "41_2026", "1013_26", "2026_1013", "202610_13"),
    *("20261013_1405", "20261013_140559", "20261013_2", "13102026_1", "10132026_1405"),
    *("261013_1405", "131026_2", "1013_1405", "1013_2", "2_20261013", "2_261013"),
]


@pytest.mark.parametrize("date", DATES)
@pytest.mark.parametrize("people", [["Ana_Ruiz", "Ben_Okoro"], ["ana", "ben"], ["ed"]])
def test_a_date_is_no_id(collect, work, people, date):
    files = {f"{name}_{date}_toy-sums.ipynb": work() for name in people}
    found = collect(files | {"ruizjo_311_9001_a.ipynb": work()})
    assert {s.student: s.id for s in found} == {
        **{f"{name}_{date}": "" for name in people},
        "ruizjo": "311",
    }


@pytest.mark.parametrize(
    "numbers",
    [
        ["1003_2026", "1017_2077"],
        ["12_99", "14_104"],
        ["2026_5531907", "261003_88120447"],
        ["4821_20261003", "4837_20268419"],
    ],
)
def test_canvas_keeps_an_id_that_only_looks_like_a_date(collect, work, numbers):
    found = collect({f"{'ab'[n]}_{each}_x.ipynb": work() for n, each in enumerate(numbers)})
    assert [s.id for s in found] == [each.partition("_")[0] for each in numbers]


def test_a_time_in_a_students_own_file_name_makes_no_username(collect, work):
    names = [f"{name}_Ruiz_hw_2026-10-03-21-14-09.ipynb" for name in ("Ana", "Ben")]
    assert [s.id for s in collect(dict.fromkeys(names, work()))] == ["", ""]


@pytest.mark.parametrize(
    ("folder", "signed"),
    [("Team A_7", ""), ("Default group", ""), ("Gruppe 2_7", ""), ("Otters_7", "Ana Ruiz, Li Wu")],
)
def test_a_moodle_groups_number_is_not_taken_for_a_persons(collect, work, folder, signed):
    (found,) = collect({f"{folder}_assignsubmission_file/a.ipynb": work(signed)})
    assert "Moodle group" in found.notes[-1]


@pytest.mark.parametrize(
    ("notebook", "data", "name"),
    [
        ("Ana/a.ipynb", "Ana/grid.txt", "grid.txt"),
        ("Ana/a.ipynb", "Ana/data/grid.dat", "data/grid.dat"),
        ("Ana/a.ipynb", "Ana/grid (1).csv", "grid.csv"),
        ("ana_311_9001_a.ipynb", "ana_311_9002_grid-1.tsv", "grid.tsv"),
        ("ana_311_9001_a.ipynb", "ana_311_9002_grid-2026.csv", "grid-2026.csv"),
        ("Ana_toy-sums.ipynb", "Ana_grid.txt", "grid.txt"),
    ],
)
def test_a_data_file_arrives_under_the_name_that_the_code_uses(collect, work, notebook, data, name):
    (found,) = collect({notebook: work(add=f"open({name!r})"), data: "1"})
    assert (found.companions[name], found.notes) == (b"1", [])


def test_late_work_is_noted(collect, work):
    entries = [
        entry for shape in ("canvas", "blackboard", "brightspace") for entry in SHAPES[shape]
    ]
    files = {name: work() if data is NB else data for name, data, *_ in entries}
    found = [s for s in collect(files, due=datetime(2026, 11, 1, 13, 5)) if s.work]
    assert sorted((s.id, s.late) for s in found if s.late) == [
        ("312", "handed in late"),
        ("71", "handed in late, 2026-11-02 11:05"),
        ("72", "handed in late, 2026-11-01 23:58"),
        ("73", "handed in late, 2026-11-01 21:40"),
        ("a_ruiz", "handed in late, 2026-11-02 09:30"),
    ]


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.ipynb", b"", "empty"),
        ("a.ipynb", b"[1]", "not a Jupyter notebook"),
        ("a.ipynb", b"<html>", "a web page"),
        ("a.ipynb", b'{"cells": [3]}', "not a Jupyter notebook"),
        ("a.ipynb", b'{"cells": []}', "not one of the assignments"),
        ("a.ipynb", b'{"cells": "\xe9 "}', "UTF-8"),
        ("Ana/essay.pdf", b"%PDF", "no .ipynb file, only essay.pdf"),
        ("a.zip", b"PK", "cut short or damaged"),
        ("a.zip", zipped({}), "the zip is empty"),
        ("a.zip", zipped({"../a.ipynb": ""}), "leads outside"),
        ("a.zip", zipped({"a.ipynb": "{}" * 9}).replace(b"a.ipynb", b"b.ipynb", 1), "damaged"),
        ("a.zip", zipped({"b.zip": zipped({"c.zip": zipped({"d.zip": ""})})}), "3 deep"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_listed_with_its_cause(collect, name, data, cause):
    (found,) = collect({name: data})
    assert found.work is None and cause in found.notes[0]


def test_an_empty_folder_is_listed(collect, work, tmp_path):
    (tmp_path / "J. Öz").mkdir()
    _, empty = collect({"Ana/a.ipynb": work()})
    assert (empty.student, empty.assignment) == ("J. Öz", TOY)
    assert empty.notes == ["no .ipynb file in the folder"]


@pytest.mark.parametrize("path", ["../a", "Ana/../../a", "/a", "C:/a", "..\\a"])
def test_a_zip_whose_paths_lead_outside_is_refused(collect, path):
    with pytest.raises(ValueError, match="class.zip: the zip holds a path that leads outside"):
        collect({path: ""}, "class.zip")


def test_a_zip_that_is_too_large_is_refused(collect, work, monkeypatch):
    monkeypatch.setattr(download, "FILE_LIMIT", download.MEGABYTE)
    monkeypatch.setattr(download, "CLASS_LIMIT", 2 * download.MEGABYTE)
    large = bytes(3 * download.MEGABYTE)
    with pytest.raises(ValueError, match="too large: over 2 MB"):
        collect({"Ana/data.csv": large}, "class.zip")
    ana, ben = collect({"Ana.zip": zipped({"data.csv": large}), "Ben.ipynb": work()}, "class.zip")
    assert ana.notes == ["the zip is too large: over 1 MB when unpacked"] and ben.work


def test_a_mac_zips_accents_are_read(toy, work, tmp_path):
    data = zipped({"Zo__.ipynb": work()}).replace(b"Zo__", "Zoë".encode())
    (found,) = submissions.collect(download.files(save(tmp_path, {"a.zip": data}) / "a.zip"), toy)
    assert found.student == "Zoë"
