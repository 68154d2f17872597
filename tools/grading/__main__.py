"""Mark a folder of submissions. This runs the students' code, with no sandbox."""

import argparse
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from .. import ROOT, assignments
from . import sheet, submissions
from .sheet import Row
from .submissions import Submission
from .worker import STUDENT


def _points(template: NotebookNode, kind: str) -> float:
    cells = [cell for cell in template.cells if cell.cell_type == kind]
    return sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in cells)


def _match(found: list[Submission], earlier: list[Row]) -> tuple[list[Row], list[Row]]:
    """Each submission's row from the last run, and the rows that have no submission now."""
    left = list(earlier)

    def take(**wanted: str) -> Row:
        rows = [row for row in left if all(row[key] == value for key, value in wanted.items())]
        return left.pop(left.index(rows[0])) if len(rows) == 1 else {}

    # The assignment is empty for a file that could not be read.
    rows = [
        take(file=s.file, assignment=s.assignment)
        or take(file=s.file, **({"assignment": ""} if s.assignment else {}))
        for s in found
    ]
    names = [(s.student, s.assignment) for s in found]
    for place, (student, assignment) in enumerate(names):
        if not rows[place] and names.count((student, assignment)) == 1:  # the file was renamed
            rows[place] = take(student=student, assignment=assignment)
    return rows, left


def _run_nbgrader(course: Path, submission: Submission, job: dict[str, Any], page: Path) -> Any:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(shutil.copytree(course, Path(scratch) / "course"))
        inbox = folder / "submitted" / STUDENT / submission.assignment
        inbox.mkdir(parents=True)
        nbformat.write(submission.notebook, inbox / f"{submission.assignment}.ipynb")
        (folder / "job.json").write_text(json.dumps(job), "utf-8")
        limit = 120 + 10 * job["seconds"]
        # nbgrader fails a test that writes to stderr, which a harmless warning would do.
        environment = {**os.environ, "PYTHONWARNINGS": "ignore"}
        environment.pop("MPLBACKEND", None)
        command = [sys.executable, "-m", "tools.grading.worker", str(folder)]
        with (folder / "log").open("wb") as log:
            try:
                subprocess.run(
                    command, cwd=ROOT, env=environment, stdout=log, stderr=log, timeout=limit
                )
            except subprocess.TimeoutExpired:
                raise ValueError(f"still running after {limit} s: an endless loop?") from None
        if not (folder / "result.json").exists():
            said = (folder / "log").read_text("utf-8", "replace")
            errors = ["no message", *re.findall(r"^[\w.]*Error: (.*)", said, re.MULTILINE)]
            raise ValueError(f"the notebook could not be run to its end ({errors[-1]})")
        page.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(folder / "feedback.html", page)
        return json.loads((folder / "result.json").read_text("utf-8"))


def _feedback_name(submission: Submission) -> str:
    readable = re.sub(r"[^\w]+", "-", submission.student).strip("-")[:60]
    unique = hashlib.sha256(submission.file.encode()).hexdigest()[:6]
    return f"feedback/{readable or 'student'}-{submission.assignment}-{unique}.html"


def _mark(course: Path, submission: Submission, earlier: Row, out: Path, seconds: int) -> Row:
    row = dict.fromkeys(sheet.COLUMNS, "") | earlier
    row |= dict.fromkeys(("automatic", "total", "out of", "feedback"), "")
    row |= {"student": earlier.get("student") or submission.student, "file": submission.file}
    row |= {"assignment": submission.assignment or row["assignment"], "status": "NOT MARKED"}
    notes = list(submission.notes)
    if submission.notebook is not None:
        written, adjustment = sheet.number(row["written"]), sheet.number(row["adjustment"])
        job = {"assignment": submission.assignment, "seconds": seconds, "comment": row["comment"]}
        job |= {"student": row["student"], "written": written, "adjustment": adjustment}
        page = _feedback_name(submission)
        try:
            result = _run_nbgrader(course, submission, job, out / page)
        except (ValueError, OSError) as error:
            notes.append(str(error))
        else:
            notes += result["notes"] or ([] if result["automatic"] else ["every test failed"])
            most = _points(submission.notebook, "markdown")
            if written is not None and not 0 <= written <= most:
                notes.append(f"the written mark is outside 0 to {most:g}")
            row |= {
                "automatic": f"{result['automatic']:g}",
                "total": f"{result['automatic'] + (written or 0) + (adjustment or 0):g}",
                "out of": f"{most + _points(submission.notebook, 'code'):g}",
                "status": "written answer to mark"
                if result["answered"] and written is None
                else "marked",
                "feedback": page,
            }
    return row | {"notes": "; ".join(notes)}


def grade(folder: Path, out: Path, seconds: int) -> list[Row]:
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder. If it is an archive, unpack it first.")
    if out.resolve().is_relative_to(folder.resolve()):
        raise ValueError(f"The results ({out}) must not go inside the submissions ({folder}).")
    path = out / "marks.csv"
    earlier, before = sheet.read(path), path.read_bytes() if path.exists() else None
    with tempfile.TemporaryDirectory() as scratch:
        course = Path(scratch)
        templates = {n: nbformat.read(p, 4) for n, p in assignments.generate(course).items()}
        if not (found := submissions.collect(folder, templates)):
            raise ValueError(f"{folder} holds no submissions.")
        known, absent = _match(found, earlier)
        out.mkdir(parents=True, exist_ok=True)
        pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
        try:
            jobs = [
                pool.submit(_mark, course, submission, row, out, seconds)
                for submission, row in zip(found, known, strict=True)
            ]
            for done, job in enumerate(as_completed(jobs), 1):
                row = job.result()
                outcome = f"{row['total']} of {row['out of']}" if row["total"] else row["status"]
                notes = f" ({row['notes']})" if row["notes"] else ""
                print(f"[{done}/{len(jobs)}] {row['file']}: {outcome}{notes}", flush=True)
        finally:
            pool.shutdown(cancel_futures=True)
    if path.exists() and path.read_bytes() != before:
        raise ValueError(f"{path} was saved during the run, so it was left alone. Run again.")
    rows = [job.result() for job in jobs]
    sheet.write(
        path, sorted(rows + absent, key=lambda r: (r["assignment"], r["student"].casefold()))
    )
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.grading", description=__doc__)
    parser.add_argument("submissions", type=Path, help="a folder for each student, or loose files")
    parser.add_argument("--out", type=Path, default=Path("marking"), help="default: marking")
    parser.add_argument("--seconds", type=int, default=20, help="limit for one cell; default: 20")
    options = parser.parse_args()
    if options.seconds < 1:
        parser.error("--seconds must be 1 or more")
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        rows = grade(options.submissions, options.out, options.seconds)
    except (ValueError, OSError) as error:
        sys.exit(str(error))
    failed = sum(row["status"] == "NOT MARKED" for row in rows)
    print(f"{len(rows) - failed} marked, {failed} not marked. See {options.out / 'marks.csv'}")


if __name__ == "__main__":
    main()
