"""However a student arranges a notebook, right work keeps its marks and the answer is shown."""

import copy
import re
import tempfile
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_raw_cell

from tests.classroom import DATA, TOY, InProcess, as_bytes, cell, insert, save, solved
from tools import BOOK
from tools.grading import marking, markup, notebooks

BLANK = "YOUR ANSWER HERE"
RIGHT = "def add_up(sizes):\n    return sum(sizes)"
DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="


@pytest.fixture
def mark(toy, tmp_path):
    """Gives a notebook's row and page."""

    def mark(notebook, assignments=toy, **beside):
        folder = save(tmp_path / "class" / "Ana", {"a.ipynb": notebook, **beside}).parent
        out = Path(tempfile.mkdtemp(dir=tmp_path))
        with np.errstate():
            (row,) = marking.grade(folder, out, assignments, InProcess()).rows
        return row, (out / row["feedback"]).read_text("utf-8")

    return mark


def copy_of(original, source):
    return nbformat.from_dict({**copy.deepcopy(original), "source": source, "id": "copy"})


@pytest.mark.parametrize(
    "write",
    [
        lambda nb: insert(nb, "why", new_markdown_cell("Zebras")),
        lambda nb: insert(nb, "why", new_raw_cell("Zebras")),
        lambda nb: insert(nb, "why", new_code_cell("# Zebras")),
        lambda nb: insert(nb, "why", copy_of(cell(nb, "why"), "Zebras")),
        lambda nb: insert(nb, "add-hidden", copy_of(cell(nb, "why"), "Zebras")),
        lambda nb: insert(nb, "setup", new_markdown_cell("Zebras")),
        lambda nb: insert(nb, "setup", new_code_cell("# Zebras")),
        lambda nb: cell(nb, "add").update(source=f"{RIGHT}\nprint('Zebras all add up')"),
        lambda nb: cell(nb, "add").update(source=f"{RIGHT}\n# Zebras all add up"),
        lambda nb: cell(nb, "why").update(source=f"{BLANK}\n\nZebras"),
        lambda nb: cell(nb, "why").update(source="Zebras", cell_type="code", outputs=[]),
        lambda nb: nb.cells[-2].update(source=nb.cells[-2].source + "\n\nZebras"),
    ],
)
def test_a_written_answer_is_found_wherever_it_is(mark, work, write):
    notebook = work(why=BLANK)
    write(notebook)
    row, page = mark(notebook)
    assert (row["automatic"], row["status"], row["notes"]) == ("16", "written answer to mark", "")
    assert "Zebras" in page and "Not yet marked" in page


def test_a_name_or_an_empty_cell_is_no_written_answer(mark, work):
    row, page = mark(insert(work("Ana Ruiz", why=BLANK), "why", new_code_cell(" \n")))
    assert (row["total"], row["status"]) == ("16", "marked")
    assert "No answer found" in page


@pytest.mark.parametrize("name", ["essay.pdf", "photo.jpg", "answer.py"])
def test_a_written_answer_may_be_in_another_file(mark, work, name):
    row, _ = mark(work(why=BLANK), **{name: b"# Zebras"})
    assert (row["status"], row["notes"]) == ("written answer to mark", f"also handed in: {name}")


@pytest.mark.parametrize("after", ["setup", "add", "add-hidden", "why"])
def test_code_in_a_new_cell_counts_though_the_stub_is_left(mark, toy, after):
    notebook = insert(copy.deepcopy(toy[TOY].student_copy), after, new_code_cell(RIGHT))
    assert mark(notebook)[0]["automatic"] == "16"


@pytest.mark.parametrize(
    "sources",
    [
        {"add": "def add_up(sizes):\n    return sizes.pop() + add_up(sizes) if sizes else 0"},
        {"add": f"import numpy as np\nnp.seterr(all='raise')\n{RIGHT}"},
        {"add": f"SIZES = None\n{RIGHT}"},
        {"setup": "import not_installed", "add": "def add_up(x):\n    return sum(x) * SIZES[0]"},
        {"setup": "SIZES = 1", "add": "def add_up(sizes):\n    return sum(sizes) * SIZES"},
        {"add_visible": "plus = sum", "add": "def add_up(sizes):\n    return plus(sizes)"},
        {"setup": None, "add_visible": None, "add_hidden": None},
    ],
)
def test_right_work_keeps_its_marks(mark, work, sources):
    assert mark(work(**sources))[0]["automatic"] == "16"


def test_an_answer_cell_turned_into_markdown_is_still_run(mark, work):
    notebook = work()
    cell(notebook, "add").cell_type = "markdown"
    assert mark(notebook)[0]["automatic"] == "16"


@pytest.mark.parametrize("kind", ["raw", "markdown"])
@pytest.mark.parametrize("after", ["setup", "add"])
def test_a_draft_that_was_switched_off_is_not_run(mark, work, kind, after):
    notebook = work()
    draft = copy_of(cell(notebook, "add"), "def add_up(sizes):\n    return 0")
    draft.cell_type = kind
    assert mark(insert(notebook, after, draft))[0]["automatic"] == "16"


@pytest.mark.parametrize("has_labels", [True, False])
def test_deleted_tests_run_before_a_later_cell_takes_the_name(mark, course, templates, has_labels):
    notebook = solved(templates["li-song-wang"], "li-song-wang")
    for test in course["li-song-wang"].tests:
        notebook.cells.remove(cell(notebook, test.name))
    notebook.cells.append(new_code_cell("best_effort = best_effort(8, 0.5)"))
    for each in [] if has_labels else notebook.cells:
        each.metadata.clear()
    assert mark(notebook, course)[0]["automatic"] == "16"


@pytest.mark.parametrize("has_digests", [True, False])
def test_work_on_a_second_edition_copy_is_marked(mark, course, has_digests):
    released = nbformat.read(DATA / "second-edition-li-song-wang.ipynb", 4)
    for each in [] if has_digests else released.cells:
        del each.metadata["issued"]
    row, page = mark(released, course)
    assert (row["total"], row["status"], "You wrote" in page) == ("0", "marked", False)
    row, _ = mark(solved(released, "li-song-wang"), course)
    assert (row["automatic"], row["notes"]) == ("16", "")


def test_a_chapter_handed_in_by_mistake_is_named_as_such(course):
    with pytest.raises(ValueError, match="not one of the assignments"):
        notebooks.read((BOOK / "chapters" / "li-song-wang.ipynb").read_bytes(), course)


def test_a_long_error_is_cut(mark, work):
    _, page = mark(insert(work(), "add", new_code_cell("raise ValueError('x' * 10**6)")))
    assert "[and more]" in page and len(page) < 20_000


def test_a_students_names_cannot_make_wrong_work_pass(mark, work):
    wrong = "SIZES = [6]\ndef add_up(sizes):\n    return sizes[0] * len(sizes)"
    row, _ = mark(work(add=wrong, add_visible="pass"))
    assert row["automatic"] == "0" and "every test failed" in row["notes"]


def test_answers_survive_the_loss_of_all_metadata(mark, course, templates):
    notebook = solved(templates["li-song-wang"], "li-song-wang", "Ana Ruiz")
    for each in notebook.cells:
        each.metadata.clear()
    data = as_bytes(notebook).decode().encode("utf-16")
    row, _ = mark(data, course)
    assert (row["automatic"], row["status"]) == ("16", "written answer to mark")
    assert notebooks.read(data, course).signed == "Ana Ruiz"


def test_the_first_editions_words_are_not_taken_for_the_students(mark, course):
    row, page = mark((DATA / "first-edition-elaydi-sacker.ipynb").read_bytes(), course)
    assert (row["total"], row["status"], row["notes"]) == (
        "0",
        "marked",
        "some tasks not attempted",
    )
    assert "You wrote" not in page


def test_a_copy_that_was_reworded_since_is_not_taken_for_edited(toy, work):
    reworded = copy.deepcopy(toy)
    for each in reworded[TOY].student_copy.cells:
        each.metadata.issued = "another"
    read = notebooks.read(as_bytes(work(why=BLANK)), reworded)
    assert (read.answered, read.notes) == (False, [])


@pytest.mark.parametrize(
    "typed",
    ["**Name:** Ana Ruiz", "**Name: Ana Ruiz**", "Ana Ruiz", "**Name:** YOUR NAME HERE\nAna Ruiz"],
)
def test_the_name_is_read_as_students_type_it(toy, work, typed):
    notebook = work(why=BLANK)
    notebook.cells[1].source = typed
    read = notebooks.read(as_bytes(notebook), toy)
    assert (read.signed, read.answered) == ("Ana Ruiz", False)


def test_pictures_maths_and_tables_are_shown(mark, work):
    notebook = work(
        why='![](attachment:my%20plot.png) <img src="attachment:b.png"> ![](saved.png)\n'
        f"![](data:image/png;base64,{DOT}) ![](lost.png)\n\n"
        "$A_0 < 1$ costs $5 or $6.\n\n| season | least |\n|--|--|\n| 0 | 471 |"
    )
    cell(notebook, "why").attachments = {
        name: {"image/png": DOT} for name in ("my plot.png", "b.png")
    }
    _, page = mark(notebook, **{"saved.png": b"picture"})
    assert page.count(f'<img src="data:image/png;base64,{DOT}"') == 3 and page.count("<img") == 4
    assert "not handed in: lost.png" in page
    assert "<msub><mi>A</mi><mn>0</mn></msub><mo>&lt;</mo>" in page and "costs $5 or $6" in page
    assert "<td>471</td>" in page


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script> <b>bold</b>",
        r"$\text{<b>bold</b>}$",
        r"$\text{&lt;b&gt;bold}$",
        r"$\href{javascript:bold}{x} \style{color:red}{y}$",
        r"$\frac{<b>bold$",
        r"\begin{align}\text{<b>bold}\end{align}",
        "| a |\n|--|\n| <b>bold</b> |",
        '![" onload="bold](data:image/png;base64,AAAA)',
        "[x](javascript:bold)",
    ],
)
def test_a_students_html_stays_text(text):
    tags = "".join(
        re.findall("<[^>]*>", markup.render(text, {"<b>": 'data:image/png;base64,"><b>'}))
    )
    assert not re.search(r'<b>|<script|href=| style=|onload="', tags)


def test_every_formula_in_the_questions_is_typeset(templates):
    for template in templates.values():
        cells = [each for each in template.cells if each.cell_type == "markdown"]
        page = "".join(markup.render(each.source, {}) for each in cells)
        assert "<math" in page
        assert re.findall(r"\$|\\\w+|<mi>&(?:amp;)?</mi>", page) == []
