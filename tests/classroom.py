"""Build submissions from the real student copies, and mark them without a kernel."""

import copy
import io
import re
import zipfile
from functools import cache

import jupytext
import nbformat
from nbformat.v4 import new_output

from tools import ROOT
from tools.grading import marking, sheet
from tools.grading.kernel import Tests

DATA = ROOT / "tests" / "data"
TOY = "toy-sums"
CANVAS = "ruizana_311_9001_toy-sums.ipynb"
GONE = "the file has gone, or is no longer this work"


def cell(notebook, name):
    return next(c for c in notebook.cells if c.metadata.get("nbgrader", {}).get("grade_id") == name)


@cache
def model_answers(assignment):
    folder = DATA if assignment == TOY else ROOT / "assignments"
    return {
        each.metadata.nbgrader.grade_id: re.sub(r" *### (BEGIN|END) SOLUTION\n?", "", each.source)
        for each in jupytext.read(folder / f"{assignment}.md").cells
        if each.metadata.get("nbgrader", {}).get("solution")
    }


def solved(template, assignment, signed="", **sources):
    """The student copy with the model answers typed in, and then `sources`. None deletes a cell."""
    notebook = copy.deepcopy(template)
    for name, source in (model_answers(assignment) | sources).items():
        if source is None:
            notebook.cells.remove(cell(notebook, name.replace("_", "-")))
        else:
            cell(notebook, name.replace("_", "-")).source = source
    if signed:
        notebook.cells[1].source = notebook.cells[1].source.replace("YOUR NAME HERE", signed)
    return notebook


def insert(notebook, after, *cells):
    place = notebook.cells.index(cell(notebook, after)) + 1
    notebook.cells[place:place] = cells
    return notebook


def as_bytes(content):
    if isinstance(content, nbformat.NotebookNode):
        content = nbformat.v4.writes(content)
    return content.encode() if isinstance(content, str) else content


def save(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))
    return folder


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return buffer.getvalue()


class InProcess:
    """Stands in for `running.Runner`: the same tests in the same namespaces, with no kernel."""

    seconds, stopped, runs = 20, False, 0

    def run(self, cells, companions, assignment):
        self.runs += 1
        theirs = {}
        tests = Tests(assignment.setup, assignment.asked, theirs)
        outputs = []
        for each in cells:
            outputs.append([])
            try:
                if each.role == "test":
                    tests.run(each.source)
                elif each.role == "code":
                    exec(each.source, theirs)
            except Exception as error:
                name = type(error).__name__
                outputs[-1].append(new_output("error", ename=name, evalue=str(error), traceback=[]))
        return outputs

    def stop(self):
        self.stopped = True


class Desk:
    """A teacher's two folders."""

    def __init__(self, folder, assignments):
        self.inbox, self.out, self.assignments = folder / "class", folder / "out", assignments
        self.sheet, self.runner = self.out / "marks.csv", InProcess()

    def grade(self, files=None, gone=(), **options):
        save(self.inbox, files or {})
        for name in gone:
            (self.inbox / name).unlink()
        outcome = marking.grade(self.inbox, self.out, self.assignments, self.runner, **options)
        return sheet.read(outcome.path)

    def type(self, place=0, path=None, **cells):
        path = path or self.sheet
        rows = sheet.read(path)
        rows[place] |= cells
        path.write_bytes(sheet.encode(rows, sheet.layout_of(path)))

    def page(self, row):
        return (self.out / row["feedback"]).read_text("utf-8")


def cells(row, *columns):
    return tuple(row[column] for column in columns)
