"""Find submissions as they really arrive, and put each in the form that nbgrader expects."""

import copy
import json
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from .feedback import as_text
from .text import decode

_LITTER = {"__MACOSX", "Thumbs.db", "desktop.ini"}


@dataclass
class Submission:
    student: str
    file: str
    assignment: str = ""
    notebook: NotebookNode | None = None  # None if it cannot be marked; the notes say why
    notes: list[str] = field(default_factory=list)


class _Cell(NamedTuple):
    kind: str
    name: str
    source: str


def collect(folder: Path, templates: Mapping[str, NotebookNode]) -> list[Submission]:
    """One submission for each notebook, and one for each entry of `folder` that holds none."""
    found = []
    for entry in sorted(filter(_visible, folder.iterdir())):
        student = _plain(entry.name) if entry.is_dir() else _student(entry.name, templates)
        paths = list(_notebooks(entry)) if entry.is_dir() else [entry]
        if not paths:
            found.append(
                Submission(student, _plain(entry.name), notes=["no .ipynb file in the folder"])
            )
        for path in paths:
            submission = Submission(student, _plain(path.relative_to(folder).as_posix()))
            try:
                _read(path, templates, submission)
            except (ValueError, OSError) as error:
                submission.assignment = next((n for n in templates if n in path.name.lower()), "")
                submission.notes.append(getattr(error, "strerror", None) or str(error))
            found.append(submission)
    copies = Counter((item.student, item.assignment) for item in found)
    for item in found:
        if (count := copies[item.student, item.assignment]) > 1:
            item.notes.append(f"one of {count} files under this name: choose which counts")
    return found


def _visible(path: Path) -> bool:
    return not path.name.startswith(".") and path.name not in _LITTER


def _notebooks(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.rglob("*")):
        visible = all(_visible(Path(part)) for part in path.relative_to(folder).parts)
        if visible and ".ipynb" in path.name.lower() and not path.is_dir():
            yield path


def _plain(name: str) -> str:
    """macOS stores accents apart from their letters, and an old archive may hold any bytes."""
    return unicodedata.normalize("NFC", name.encode("utf-8", "backslashreplace").decode())


def _student(filename: str, assignments: Mapping[str, Any]) -> str:
    stem = re.sub(r"(\.ipynb.*|\.\w+)$", "", _plain(filename), count=1, flags=re.IGNORECASE)
    names = "|".join(map(re.escape, assignments))
    name = re.sub(rf"[ _-]*(?:{names})[ _-]*| ?\(\d+\)", " ", stem, flags=re.IGNORECASE)
    return name.strip() or stem


def _read(path: Path, templates: Mapping[str, NotebookNode], submission: Submission) -> None:
    if ".ipynb" not in path.name.lower():
        raise ValueError("not an .ipynb file; unpack it if it is an archive")
    text = decode(path.read_bytes())
    try:
        cells = [_cell(cell) for cell in json.loads(text)["cells"]]
    except json.JSONDecodeError as error:
        cause = f"cut short or damaged near line {error.lineno}" if text.strip() else "empty"
        raise ValueError(f"the file is {cause}") from None
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise ValueError("the file is not a Jupyter notebook") from None
    signs = _signs(cells)
    overlap = {name: len(signs & _signs(_cells(nb))) for name, nb in templates.items()}
    best = max(overlap, key=overlap.__getitem__)
    if overlap[best] < 2:
        raise ValueError("the notebook is not one of the assignments")
    submission.assignment = best
    submission.notebook = _rebuild(cells, templates[best], submission.notes)


def _cell(raw: Any) -> _Cell:
    name = ((raw.get("metadata") or {}).get("nbgrader") or {}).get("grade_id", "")
    source = "".join(raw["source"]).replace("\r\n", "\n").encode("utf-8", "replace").decode()
    return _Cell(raw["cell_type"], str(name), source)


def _cells(notebook: NotebookNode) -> list[_Cell]:
    return [_cell(cell) for cell in notebook.cells]


def _signs(cells: list[_Cell]) -> set[str]:
    """What tells one assignment from another, whatever the file is called."""
    functions = re.findall(r"^def \w+", "\n".join(cell.source for cell in cells), re.MULTILINE)
    return {*functions, *(cell.name for cell in cells)} - {"", "setup", "def check"}


def _rebuild(cells: list[_Cell], template: NotebookNode, notes: list[str]) -> NotebookNode:
    """The student's copy as it was handed out, with their answers and their own cells put in."""
    issued = {cell.name: cell for cell in _cells(template) if cell.name}
    prose = {cell.source.strip() for cell in _cells(template) if not cell.name}
    given: dict[str, _Cell] = {}
    added = defaultdict(list)
    place = next(iter(issued))
    for cell in cells:
        if cell.name in issued and cell.name not in given:
            given[cell.name], place = cell, cell.name
        elif cell.kind == "code":
            added[place].append(new_code_cell(cell.source))
        elif cell.source.strip() not in prose:
            added[place].append(new_markdown_cell(as_text(cell.source)))

    notebook = copy.deepcopy(template)
    originals, notebook.cells = notebook.cells, []
    restored, missing = [], []
    for original in originals:
        name = _cell(original).name
        theirs = given.get(name)
        changed = theirs is None or theirs.source.strip() != original.source.strip()
        if name and changed and original.metadata.nbgrader.solution:
            source = theirs.source if theirs else ""
            original.source = source if original.cell_type == "code" else as_text(source)
            missing += [] if theirs else [name]
        elif name and changed:
            restored.append(name)
            if theirs and not original.metadata.nbgrader.grade:  # they may have added an import
                notebook.cells.append(new_code_cell(theirs.source))
        notebook.cells += [original, *added.get(name, [])]
    if restored:
        notes.append(f"edited or deleted, and put back: {', '.join(restored)}")
    if missing:
        notes.append(f"answer cell missing, so their other cells were used: {', '.join(missing)}")
    return notebook
