"""Write the student copies of the assignments, with nbgrader."""

import logging
import os
import shutil
import sysconfig
import tempfile
from pathlib import Path

import jupytext
import nbformat
from nbgrader.converters import GenerateAssignment
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from . import ROOT

STUDENT_COPIES = ROOT / "build" / "assignments"


def generate(course: Path) -> dict[str, Path]:
    """Make `course` an nbgrader course that holds every assignment. Returns the student copies."""
    # nbgrader calls `alembic` by name, and says what is wrong with a source only in its log.
    os.environ["PATH"] = os.pathsep.join(
        [sysconfig.get_path("scripts"), os.environ.get("PATH", "")]
    )
    logging.basicConfig(level=logging.ERROR, format="%(message)s")
    copies = {}
    for source in sorted((ROOT / "assignments").glob("*.md")):
        name, notebook = source.stem, jupytext.read(source)
        notebook.metadata = nbformat.from_dict({"kernelspec": notebook.metadata.kernelspec})
        for number, cell in enumerate(notebook.cells):
            cell.id = f"cell-{number}"
        folder = course / "source" / name
        folder.mkdir(parents=True)
        nbformat.write(notebook, folder / f"{name}.ipynb")
        directory = CourseDirectory(root=str(course), assignment_id=name)
        GenerateAssignment(coursedir=directory, config=Config()).start()
        copies[name] = course / "release" / name / f"{name}.ipynb"
    return copies


def write(folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as course:
        copies = generate(Path(course)).values()
        return [Path(shutil.copyfile(copy, folder / copy.name)) for copy in copies]


if __name__ == "__main__":
    for path in write(STUDENT_COPIES):
        print(path.relative_to(ROOT))
