"""Fill in a row of the sheet: its total, its status and its notes."""

from itertools import permutations

from ..assignments import Assignment
from . import matching, names
from .entries import BY_HAND, MARKED, NOT_MARKED, TO_MARK, Entry
from .reports import Report
from .submissions import Submission


def update(entry: Entry, new: Submission, report: Report, has_deadline: bool) -> None:
    """Bring the row up to date with its submission. What the teacher typed stands."""
    own, is_renamed = entry.own, entry["file"] not in new.file
    if is_renamed:
        entry.remarks.append(f"replaces {entry['file']}")
    if (is_renamed or entry["fingerprint"]) and not matching.same_work(new, entry):
        own["outdated"] = entry.marks
    if has_deadline or is_renamed or new.late:
        own["late"] = new.late
    says_less = (own["id"] and not new.id) or (own["name"] and not new.name)
    if not (is_renamed and says_less):
        own.update(student=new.student, name=new.name, id=new.id)
    own.update(signed=new.signed, assignment=new.assignment or own["assignment"])
    entry.is_current = True
    entry.row |= {"file": new.file, "fingerprint": new.fingerprint}
    entry.findings = list(filter(None, [*new.notes, *report.notes, own["late"]]))
    if report.finished:
        _keep_total_given_by_hand(entry)
        if entry.marks and own["automatic"] not in ("", f"{report.automatic:g}"):
            entry.remarks.append(f"the automatic mark was {own['automatic']}")
        own.update(automatic=f"{report.automatic:g}", answered="yes" if new.answered else "")
    elif entry.ran:
        entry.remarks.append("the automatic mark is from an earlier run")


def _keep_total_given_by_hand(entry: Entry) -> None:
    """Marks for work that had not run may cover the tasks too, and must not be added to a run's."""
    is_total = entry["adjustment"] or entry["total"]
    if is_total and not entry.ran and not entry.typed & {"automatic", "total"}:
        entry.row["total"] = entry.sum()
        entry.typed.add("total")


def add_up(entry: Entry, assignment: Assignment | None) -> None:
    own, say, written = entry.own, entry.remarks.append, entry.mark("written")
    if entry["file"] and not entry.is_current:
        say("the file has gone, or is no longer this work")
    if entry.ran or not own["outdated"]:  # outdated marks are no total without the automatic ones
        own["total"] = entry.sum()
    if assignment and entry["total"]:
        own["out of"] = f"{assignment.out_of:g}"
    if own["outdated"]:
        own["outdated"] = entry.marks
        say(f"changed after it was marked ({entry.marks})")
    for column in ("automatic", "total"):
        if own[column] and own[column] != entry[column]:
            say(f"your {column} of {entry[column]} stands: empty it to get {own[column]}")
    if assignment and entry.ran and not 0 <= (written or 0) <= assignment.written_points:
        say(f"the written mark is outside 0 to {assignment.written_points:g}")
    if (entry.mark("total") or 0) > (entry.mark("out of") or float("inf")):
        say(f"the total is above {entry['out of']}")
    is_by_hand = "total" in entry.typed or not entry.ran
    own["status"] = (BY_HAND if is_by_hand else MARKED) if entry["total"] else NOT_MARKED
    if entry.ran and (own["outdated"] or (own["answered"] and written is None and not is_by_hand)):
        own["status"] = TO_MARK


def flag_repeats(entries: list[Entry]) -> None:
    """Note the rows that are, or may be, one student's at one assignment."""
    clues = {entry: _clues(entry) for entry in entries}
    for one, other in permutations(entries, 2):
        if clues[one] & clues[other] and (note := _relation(one, other)):
            one.remarks.append(note)


def _clues(entry: Entry) -> set[str]:
    people = (entry["student"], entry.own["name"], entry.own["signed"])
    clues = {" ".join(sorted(names.words(person))) for person in people}
    return {*clues, entry["id"], entry["file"], entry["fingerprint"]} - {""}


def _relation(one: Entry, other: Entry) -> str:
    if one.assignment != other.assignment and one.assignment and other.assignment:
        return ""
    if one["file"] and (one["file"], one["fingerprint"]) == (other["file"], other["fingerprint"]):
        return "another row is for this very file: keep one, and delete the rest"
    one_name = names.words(one["student"]) == names.words(other["student"])
    if one["id"] and other["id"]:
        if one["id"] != other["id"]:
            return ""
        if one_name and one.assignment == other.assignment:
            return "one of several attempts by this student: choose which counts"
    elif one.is_current and other.is_current and not one_name:
        return ""
    row = f"{other['student']} ({other.marks})" if other.marks else other["student"]
    return f"kept apart from the row of {row}: if both are one student's, keep one"
