"""Build submissions from the real student copies."""

import copy
import re

import jupytext
import nbformat

from tools import ROOT


def cell(notebook, name):
    return next(c for c in notebook.cells if c.metadata.get("nbgrader", {}).get("grade_id") == name)


def solved(template, assignment):
    """The student copy, with the model answers typed in."""
    notebook = copy.deepcopy(template)
    for source in jupytext.read(ROOT / "assignments" / f"{assignment}.md").cells:
        if source.metadata.get("nbgrader", {}).get("solution"):
            answer = re.sub(r" *### (BEGIN|END) SOLUTION\n?", "", source.source)
            cell(notebook, source.metadata.nbgrader.grade_id).source = answer
    return notebook


def save(path, notebook, change=lambda data: data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(change(nbformat.writes(notebook).encode()))
