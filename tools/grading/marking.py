"""Mark a download: run what is new, then write the sheet and the feedback."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from ..assignments import Course
from . import download, feedback, matching, reports, rows, sheet, spare, submissions
from .entries import NOT_MARKED, Entry
from .reports import Report
from .running import Runner
from .sheet import Row
from .submissions import Submission
from .text import numbered, replace_file

_KERNELS = min(os.cpu_count() or 1, 4)


@dataclass
class Outcome:
    rows: list[Row]  # of this download
    path: Path  # marks.csv, or a spare sheet if that was locked
    interrupted: bool


def grade(
    source: Path,
    out: Path,
    assignments: Course,
    runner: Runner,
    due: datetime | None = None,
    again: bool = False,
) -> Outcome:
    source, out = source.expanduser(), out.expanduser()
    if out.resolve().is_relative_to(source.resolve()):
        raise ValueError(f"The results ({out}) must not go inside the submissions ({source}).")
    path = out / "marks.csv"
    for each in [path, *spare.find(out)]:
        sheet.read(each)  # refuse a doubtful sheet before the long wait
    if not (found := submissions.collect(download.files(source), assignments, due)):
        raise ValueError(f"{source} holds no submissions.")
    out.mkdir(parents=True, exist_ok=True)
    done = _run(found, out / "runs", assignments, runner, again)

    # Read only now, so that marks saved meanwhile are kept.
    entries, spares = list(map(Entry, sheet.read(path))), spare.find(out)
    for each in spares:
        print(f"Taking in what was typed into {each}.")
        spare.take_in(each, entries)
    # A line with neither a file nor an assignment is the teacher's own, such as a class's mean.
    lines = [entry.row for entry in entries if not (entry["file"] or entry["assignment"])]
    entries = _updated([e for e in entries if e["file"] or e["assignment"]], found, done, bool(due))
    for entry in entries:
        rows.add_up(entry, assignments.get(entry.assignment))
    rows.flag_repeats(entries)
    _write_feedback(entries, out, assignments)
    everyone = [entry.as_row() for entry in entries] + lines
    current = [entry.as_row() for entry in entries if entry.is_current]
    try:
        sheet.write(path, everyone)
    except PermissionError:
        return Outcome(current, spare.write(out, everyone), runner.stopped)
    for each in spares:
        spare.retire(each)
    pages = {entry["feedback"].casefold() for entry in entries}
    for page in sorted(out.glob(feedback.PAGES)):  # so that no student is sent two
        if download.plain(f"feedback/{page.name}").casefold() not in pages:
            page.replace(numbered(out / "earlier", page.name))
    return Outcome(current, path, runner.stopped)


def _updated(
    earlier: list[Entry], found: list[Submission], done: dict[str, Report], has_deadline: bool
) -> list[Entry]:
    """A row for each submission, and every earlier row."""
    finished = {fingerprint for fingerprint, report in done.items() if report.finished}
    current = []
    for new, theirs in zip(found, matching.match(found, earlier, finished), strict=True):
        report = done.get(new.fingerprint) or Report("", notes=["not run yet"] if new.work else [])
        for entry in theirs or [Entry({"file": new.file, "fingerprint": new.fingerprint})]:
            rows.update(entry, new, report, has_deadline)
            current.append(entry)
    entries = [entry for entry in earlier if not entry.is_current] + current
    return sorted(entries, key=lambda e: (e["assignment"], e["student"].casefold(), e["file"]))


def _run(
    found: list[Submission], runs: Path, assignments: Course, runner: Runner, again: bool
) -> dict[str, Report]:
    """A report on each piece of work, by its fingerprint. Ctrl-C stops the runner, and no more."""
    works = {submission.fingerprint: submission for submission in found if submission.work}
    done = {}
    for fingerprint, submission in works.items():
        report = None if again else reports.load(runs, fingerprint)
        if report and report.still_holds(assignments[submission.assignment], runner.seconds):
            done[fingerprint] = report

    def run(submission: Submission) -> None:
        try:
            report = reports.make(submission, assignments[submission.assignment], runner)
        except (RuntimeError, OSError) as error:  # not the student's fault, so not stored
            if runner.stopped:
                return
            report = Report("", notes=[f"the marker could not run it ({error})"])
        else:
            reports.save(runs, submission.fingerprint, report)
        done[submission.fingerprint] = report
        place = len(found) - len(works) + len(done)
        result = f"automatic {report.automatic:g}" if report.finished else NOT_MARKED
        print(f"[{place}/{len(found)}] {submission.file}: {result}\n", end="", flush=True)

    new = [submission for submission in works.values() if submission.fingerprint not in done]
    print(f"{len(found)} submissions, of which {len(new)} need to be run.", flush=True)
    with suppress(KeyboardInterrupt), ThreadPoolExecutor(_KERNELS) as pool:
        try:
            list(pool.map(run, new))
        except BaseException:
            runner.stop()
            pool.shutdown(cancel_futures=True)
            raise
    return done


def _write_feedback(entries: list[Entry], out: Path, assignments: Course) -> None:
    # Of two rows for one file, the one with the teacher's marks is written last.
    for entry in sorted(entries, key=lambda entry: bool(entry.marks)):
        report = reports.load(out / "runs", entry["fingerprint"])
        if report and report.finished and entry.ran and entry.assignment in assignments:
            entry.row["feedback"] = feedback.name(entry)
            page = feedback.page(entry, report, assignments[entry.assignment])
            replace_file(out / entry["feedback"], page.encode("utf-8", "replace"))
