"""What a run showed. It is kept, so that unchanged work need not be run again."""

import base64
import json
import mimetypes
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from .. import ROOT
from ..assignments import Assignment, digest
from .kernel import MOST_CHARACTERS
from .notebooks import Cell
from .running import Crashed, Outputs, Runner
from .submissions import Submission
from .text import replace_file

_MOST_OUTPUTS = 30  # of one cell
_MOST_PICTURES = 5 * 10**6  # characters, of all that a notebook draws
_COLOURS = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
_SOURCES = sorted([*Path(__file__).parent.glob("*.py"), *(ROOT / "lib").rglob("*.py")])
_PROGRAM = digest("".join(path.read_text("utf-8") for path in _SOURCES))


@dataclass
class Shown:
    """A cell with what it printed, drew and scored."""

    cell: Cell
    outputs: list[tuple[str, str]]  # "text", "error" or "picture", and the thing itself
    score: float = 0
    points: float = 0


@dataclass
class Report:
    edition: str  # of the assignment and the marker
    seconds: int | None = None  # the limit for a cell, if the result depends on it
    cells: list[Shown] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    finished: bool = False

    @property
    def automatic(self) -> float:
        return sum(shown.score for shown in self.cells)

    def still_holds(self, assignment: Assignment, seconds: int) -> bool:
        return self.edition == edition(assignment) and self.seconds in (None, seconds)


def edition(assignment: Assignment) -> str:
    """Changes with anything of ours that could change a mark."""
    return digest(repr([assignment.setup, assignment.tasks, assignment.tests, _PROGRAM]))


def make(submission: Submission, assignment: Assignment, runner: Runner) -> Report:
    assert submission.work is not None
    cells = submission.work.cells
    try:
        outputs = runner.run(cells, submission.companions, assignment)
    except Crashed as error:
        note = f"the notebook could not be run to its end ({error})"
        return Report(edition(assignment), runner.seconds, notes=[note])
    points = {test.name: test.points for test in assignment.tests}
    report = Report(edition(assignment), finished=True)
    ran = list(zip(cells, outputs, strict=True))
    for name in points:  # a test that ran in several places counts where it first passed
        tries = [pair for pair in ran if pair[0].role == "test" and pair[0].name == name]
        best = min(tries, key=lambda pair: bool(_errors(pair[1])))
        ran = [pair for pair in ran if pair is best or not any(pair is each for each in tries)]
    for cell, made in ran:
        drawn = sum(len(it) for s in report.cells for kind, it in s.outputs if kind == "picture")
        shown = Shown(cell, _shown(made, _MOST_PICTURES - drawn))
        if cell.role == "test":
            shown.points, shown.score = points[cell.name], 0 if _errors(made) else points[cell.name]
        elif cell.role == "prose":
            cell.pictures |= _pictures_beside(cell, submission.companions)
        report.cells.append(shown)
    _note_troubles(report, ran, runner.seconds)
    return report


def _errors(outputs: Outputs) -> Outputs:
    return [output for output in outputs if output.output_type == "error"]


def _shown(outputs: Outputs, room: int) -> list[tuple[str, str]]:
    shown: list[tuple[str, str]] = []
    for output in outputs:
        kind, content = _output(output)
        if kind == "picture" and (room := room - len(content)) < 0:
            kind, content = "text", "[a picture, for which the page has no room]"
        elif kind == "text" and shown and shown[-1][0] == "text":
            content = shown.pop()[1] + content
        if kind != "picture" and len(content) > MOST_CHARACTERS:
            content = f"{content[:MOST_CHARACTERS]}\n[and more]"
        if content and (len(shown) < _MOST_OUTPUTS or kind == "error"):
            shown.append((kind, content))
    return shown


def _output(output: NotebookNode) -> tuple[str, str]:
    """Only text and plain pictures: any other output could act as markup."""
    if output.output_type == "error":
        if output.ename == "CellTimeoutError":
            return "error", "Stopped: it took too long."
        stopped = output.ename == "KeyboardInterrupt"
        return "error", "" if stopped else _COLOURS.sub("", f"{output.ename}: {output.evalue}")
    data = output.get("data", {})
    for kind in ("image/png", "image/jpeg"):
        if kind in data:
            return "picture", f"data:{kind};base64,{''.join(str(data[kind]).split())}"
    return "text", _COLOURS.sub("", str(output.get("text") or f"{data.get('text/plain', '')}\n"))


def _pictures_beside(cell: Cell, companions: dict[str, bytes]) -> dict[str, str]:
    kinds = {name: mimetypes.guess_type(name)[0] or "" for name in companions}
    return {
        name: f"data:{kind};base64,{base64.b64encode(companions[name]).decode()}"
        for name, kind in kinds.items()
        if kind.startswith("image/") and name in cell.source.replace("%20", " ")
    }


def _note_troubles(report: Report, ran: list[tuple[Cell, Outputs]], seconds: int) -> None:
    """Say what went wrong, beyond a failed test."""
    errors = [(cell.name or "a cell of their own", e) for cell, made in ran for e in _errors(made)]
    broken: dict[str, str] = {}
    for name, error in errors:
        if error.ename == "ModuleNotFoundError":
            broken.setdefault(f"{error.ename} ({error.evalue:.80})", name)
        elif error.ename not in ("AssertionError", "CellTimeoutError", "KeyboardInterrupt"):
            broken.setdefault(error.ename, name)
    if slow := [name for name, error in errors if error.ename == "CellTimeoutError"]:
        report.seconds = seconds
        report.notes.append(f"stopped after {seconds} s: {', '.join(slow)}")
    if broken.pop("NotImplementedError", None):
        report.notes.append("some tasks not attempted")
    report.notes += [f"{error} in {name}" for error, name in broken.items()]
    if not report.notes and not report.automatic:
        report.notes.append("every test failed")


def save(folder: Path, fingerprint: str, report: Report) -> None:
    replace_file(folder / f"{fingerprint}.json", json.dumps(asdict(report)).encode())


def load(folder: Path, fingerprint: str) -> Report | None:
    """The last report on this work. None if there is none, or none that can be read."""
    if not fingerprint.isalnum():
        return None
    try:
        stored = json.loads((folder / f"{fingerprint}.json").read_bytes())
        cells = [Shown(**each | {"cell": Cell(**each["cell"])}) for each in stored["cells"]]
        return Report(**stored | {"cells": cells})
    except (OSError, ValueError, KeyError, TypeError):
        return None
