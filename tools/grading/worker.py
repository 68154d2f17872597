"""Have nbgrader mark one submission, in a course folder and a process of its own.

The folder holds `job.json`. The result is written beside it, with nbgrader's feedback page.
"""

import json
import logging
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde, GenerateFeedback
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from . import feedback

STUDENT = "student"  # nbgrader treats an id as a pattern, so a real name never reaches it


def _troubles(notebook: NotebookNode, seconds: int) -> list[str]:
    """What went wrong, beyond a failed test."""
    slow = []
    broken: dict[str, str] = {}
    for cell in notebook.cells:
        name = cell.metadata.get("nbgrader", {}).get("grade_id", "a cell of their own")
        for output in cell.get("outputs", ()):
            if output.get("ename") == "CellTimeoutError":
                slow.append(name)
            elif output.get("ename") not in (None, "AssertionError", "KeyboardInterrupt"):
                broken.setdefault(output.ename, name)
    notes = [f"stopped after {seconds} s: {', '.join(slow)}"] if slow else []
    if broken.pop("NotImplementedError", None):
        notes.append("some tasks not attempted")
    return notes + [f"{error} in {name}" for error, name in broken.items()]


def mark(course: Path, job: dict[str, Any]) -> dict[str, Any]:
    name = job["assignment"]
    directory = CourseDirectory(root=str(course), assignment_id=name, student_id=STUDENT)
    config = Config({"Execute": {"timeout": job["seconds"], "startup_timeout": 120}})
    Autograde(coursedir=directory, config=config).start()
    path = course / "autograded" / STUDENT / name / f"{name}.ipynb"
    notebook = nbformat.read(path, as_version=4)
    notes = _troubles(notebook, job["seconds"])
    path.chmod(0o644)
    nbformat.write(feedback.readable(notebook), path)
    with Gradebook(directory.db_url) as gradebook:
        marked = gradebook.find_submission_notebook(name, name, STUDENT)
        (written,) = [grade for grade in marked.grades if grade.cell.cell_type == "markdown"]
        written.manual_score, written.extra_credit = job["written"], job["adjustment"]
        comment = gradebook.find_comment(written.name, name, name, STUDENT)
        if written.auto_score is None and job["written"] is None:
            comment.auto_comment = "Not yet marked."
        comment.manual_comment = feedback.as_text(job["comment"]) if job["comment"] else None
        gradebook.db.commit()
        result = {
            "automatic": sum(grade.auto_score or 0 for grade in marked.grades),
            "answered": written.auto_score is None,
            "notes": notes,
        }
    GenerateFeedback(coursedir=directory, config=Config()).start()
    page = (course / "feedback" / STUDENT / name / f"{name}.html").read_text("utf-8")
    (course / "feedback.html").write_text(feedback.finished(page, job["student"]), "utf-8")
    return result


if __name__ == "__main__":
    logging.basicConfig(level=logging.ERROR, format="%(message)s")
    folder = Path(sys.argv[1])
    outcome = mark(folder, json.loads((folder / "job.json").read_text("utf-8")))
    (folder / "result.json").write_text(json.dumps(outcome), "utf-8")
