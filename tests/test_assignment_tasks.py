"""Each assignment's tests reward right answers, by any method, and no others."""

import tomllib
from pathlib import Path

import jupytext
import pytest

from tools import ROOT

SOURCES = sorted((ROOT / "assignments").glob("*.md"))


def attempts(source):
    path = Path(__file__).with_name("attempts") / f"{source.stem}.toml"
    return tomllib.loads(path.read_text("utf-8"))["attempt"]


def failures(source, task=None, code=None):
    """Run the model solution, with one task's answer swapped for `code`."""
    namespace, failed = {}, {}
    for cell in jupytext.read(source).cells:
        marks = cell.metadata.get("nbgrader", {})
        name = marks.get("grade_id", "")
        if cell.cell_type != "code" or (task and marks.get("grade") and not name.startswith(task)):
            continue
        try:
            exec(code if name == task else cell.source, namespace)
        except AssertionError as error:
            failed[name] = str(error)
        if name == f"{task}-hidden":
            break
    return failed


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.stem)
def test_model_solution_passes(source):
    assert failures(source) == {}


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.stem)
def test_every_task_is_tested_and_attempted(source):
    cells = [c for c in jupytext.read(source).cells if "nbgrader" in c.metadata]
    marks = {cell.metadata.nbgrader.grade_id: cell for cell in cells}
    answers = {name for name, cell in marks.items() if cell.metadata.nbgrader.solution}
    tasks = {name for name in answers if marks[name].cell_type == "code"}
    assert len(answers - tasks) == 1, "one written question"
    for task in tasks:
        assert "HIDDEN TESTS" not in marks[f"{task}-visible"].source
        assert "HIDDEN TESTS" in marks[f"{task}-hidden"].source
    tried = attempts(source)
    assert {a["task"] for a in tried if a["kind"] == "mistake"} == tasks
    assert {a["kind"] for a in tried} == {"hard-coded", "mistake", "correct"}


@pytest.mark.parametrize(
    ("source", "attempt"),
    [
        pytest.param(source, attempt, id=f"{source.stem}-{attempt['task']}-{attempt['kind']}")
        for source in SOURCES
        for attempt in attempts(source)
    ],
)
def test_attempt(source, attempt):
    failed = failures(source, attempt["task"], attempt["code"])
    hidden = f"{attempt['task']}-hidden"
    if attempt["kind"] == "correct":
        assert failed == {}
    elif attempt["kind"] == "hard-coded":
        assert set(failed) == {hidden}
    else:
        assert failed.get(hidden), "a mistake must fail the hidden test, with a message"
