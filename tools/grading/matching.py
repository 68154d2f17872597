"""Find each submission's rows in the sheet of the last run. In doubt, it has none.

A row is taken only by the same work, or by an id and a name that both agree with it. A name alone
is never enough, nor is a path: two students may share either.
"""

from collections import Counter

from .entries import Entry
from .names import alike, words
from .submissions import Submission


def same_work(new: Submission, old: Entry) -> bool:
    # Format 2's fingerprints are shorter, as they left out some of the files.
    return bool(old["fingerprint"]) and new.fingerprint.startswith(old["fingerprint"])


def _same_student(new: Submission, old: Entry) -> bool:
    """Do the id and the name both agree, as they were first read or as the teacher has them?"""
    known = [(old.own["id"], words(old.own["name"])), (old["id"], words(old["student"]))]
    return bool(new.id) and (new.id, words(new.name)) in known


def _is_copy(new: Submission, old: Entry) -> bool:
    """Is the same work handed in by someone else?"""
    if new.id and old.own["id"]:
        return new.id != old.own["id"]
    name = old.own["name"] or (old["student"] if "student" in old.typed else "")
    is_shortened = words(new.name) <= words(name) or words(name) <= words(new.name)
    return not (is_shortened or (new.signed and alike(new.name, name)))


def _closeness(new: Submission, old: Entry, has_run: bool) -> int:
    """4 for the very same file, 3 if it was renamed, 2 or 1 for a resubmission, or else 0."""
    theirs = (old.assignment, old.own["assignment"])  # the teacher may have corrected a guess
    if new.assignment and old.assignment and new.assignment not in theirs:
        return 0
    if same_work(new, old) and (new.file == old["file"] or not _is_copy(new, old)):
        return 4 if new.file == old["file"] else 3
    # Format 1 knew work by its path alone. Its notebooks had no line to sign.
    if not old["fingerprint"] and new.file == old["file"] and new.name in new.file:
        return 4
    if not _same_student(new, old):
        return 0
    if not (old.ran or old.marks or old["comment"]):
        return 1
    # A mark is displaced only by work that runs, and that is surely for the same assignment.
    return 2 if has_run and (old.assignment or not old["fingerprint"]) else 0


def match(found: list[Submission], earlier: list[Entry], run: set[str]) -> list[list[Entry]]:
    """The rows of each submission, if neither has a rival. `run` has the fingerprints that ran."""
    rank = {old: [_closeness(new, old, new.fingerprint in run) for new in found] for old in earlier}
    matched: list[list[Entry]] = [[] for _ in found]
    for best in (4, 3, 2, 1):
        free = [place for place, rows in enumerate(matched) if not rows]
        pairs = [(place, old) for place in free for old in rank if rank[old][place] == best]
        claims = Counter(side for pair in pairs for side in pair)
        for place, old in pairs:
            if best == 4 or claims[place] == claims[old] == 1:  # pasted sheets repeat a file's row
                matched[place].append(old)
                del rank[old]
    return matched
