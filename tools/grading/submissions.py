"""Sort a download's files into submissions, each with its student."""

import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import PurePosixPath

from ..assignments import Course
from . import names, notebooks
from .download import EMPTY_FOLDER, File, Parts
from .names import Sender
from .notebooks import NotAnAssignment, Work

_Works = dict[File, Work | ValueError]  # each notebook, or why it cannot be marked
_GROUP = "if this is a Moodle group, its number is no student's id"
# The files that format 2's fingerprints covered. They still make the start of one.
_FIRST_KINDS = (".py", ".csv", ".json", ".npy", ".npz", ".png", ".jpg", ".jpeg", ".gif")


@dataclass
class Submission:
    student: str
    file: str
    id: str = ""
    name: str = ""  # the student, unless that is only the file's name
    signed: str = ""
    assignment: str = ""
    work: Work | None = None  # None if it cannot be run; the notes say why
    companions: dict[str, bytes] = field(default_factory=dict)
    fingerprint: str = ""  # changes when the work does
    notes: list[str] = field(default_factory=list)
    late: str = ""
    answered: bool = False  # in the notebook, or perhaps in a file beside it


@dataclass
class _Bundle:
    """The files that one student handed in at one time."""

    entry: Parts  # the folder or the file that names the student
    label: str  # its name, less a file's ending
    sender: Sender | None
    files: dict[File, PurePosixPath] = field(default_factory=dict)  # with the student's own paths


def collect(
    files: list[File], assignments: Course, due: datetime | None = None
) -> list[Submission]:
    """One submission for each notebook, and one for each student's bundle that holds none."""
    titles = list(assignments)
    works: _Works = {}
    for file in files:
        if ".ipynb" in file.parts[-1].lower() and not file.path.lower().endswith(".zip"):
            try:
                works[file] = notebooks.read(file.read(), assignments)
            except ValueError as error:
                works[file] = error
    bundles = _bundles(files, _wrapping(files, works, titles), titles, due)
    _share_loose_files(bundles, works)
    found = [each for bundle in bundles for each in _submissions(bundle, works, titles)]
    # Work that cannot be read is taken to be the assignment that it names, or everyone else's.
    everyones = {submission.assignment for submission in found} - {""}
    for submission in found:
        if not submission.assignment:
            named = {name for name in titles if name in submission.file.lower()} or everyones
            submission.assignment = min(named) if len(named) == 1 else ""
    return found


def _name_at(file: File, depth: int) -> str:
    part = file.parts[depth]
    is_file = depth == len(file.parts) - 1 or part.lower().endswith(".zip")
    return names.stem(part) if is_file and file.fault != EMPTY_FOLDER else part


def _wrapping(files: list[File], works: _Works, titles: list[str], depth: int = 0) -> int:
    """How many lone folders wrap the class. A class of one student is a lone folder too."""
    inside = [file for file in files if len(file.parts) > depth + 1]
    if len({file.parts[depth] for file in inside}) != 1 or not set(works) <= set(inside):
        return depth
    people: dict[str, set[str]] = defaultdict(set)
    holds_students = not names.person(_name_at(inside[0], depth), titles)
    for file, work in works.items():
        name = _name_at(file, depth + 1)
        is_folder = len(file.parts) > depth + 2
        person = (names.person if is_folder else names.on_file)(name, titles)
        holds_students |= names.is_labelled(name, titles) or (is_folder and bool(person))
        if isinstance(work, Work) and (work.signed or person):
            people[work.assignment].add(work.signed or person)
    holds_students |= any(len(each) > 1 for each in people.values())
    return _wrapping(files, works, titles, depth + 1) if holds_students else depth


def _bundles(
    files: list[File], wrapping: int, titles: list[str], due: datetime | None
) -> list[_Bundle]:
    known = names.senders((part for file in files for part in file.parts), due)
    bundles: dict[object, _Bundle] = {}
    for file in files:
        last = len(file.parts) - 1
        senders = [known.get(part) for part in file.parts]
        sender = next(filter(None, senders), None)
        telling = (n for n in range(wrapping, last) if names.person(_name_at(file, n), titles))
        depth = senders.index(sender) if sender else next(telling, last)
        if names.is_platform_page(file.parts[-1]) and (depth == last or not sender):
            continue
        entry, inner = file.parts[: depth + 1], file.parts[depth + 1 :]
        key = (entry[:-1], replace(sender, original="")) if sender else entry
        own_path = PurePosixPath(sender.original if sender else "", *inner)
        bundle = bundles.setdefault(key, _Bundle(entry, _name_at(file, depth), sender))
        bundle.files[file] = own_path if own_path.name else PurePosixPath(entry[-1])
    return list(bundles.values())


def _share_loose_files(bundles: list[_Bundle], works: _Works) -> None:
    """Give a loose notebook the files that it uses: `grid.txt`, or `Ana Ruiz_helpers.py`."""
    loose = {file: b for b in bundles if not b.sender for file in b.files if file.parts == b.entry}
    others = [file for file in loose if file not in works]
    for file, bundle in loose.items():
        if not isinstance(work := works.get(file), Work):
            continue
        for other in (each for each in others if each.parts[:-1] == file.parts[:-1]):
            owner = os.path.commonprefix([file.parts[-1], other.parts[-1]]).rpartition("_")[0]
            own_names = (other.parts[-1], other.parts[-1].removeprefix(f"{owner}_"))
            if name := next(filter(work.uses, own_names), None):
                bundle.files[other] = PurePosixPath(name)
                loose[other].files.clear()


def _submissions(bundle: _Bundle, works: _Works, titles: list[str]) -> Iterator[Submission]:
    handed = [file for file in bundle.files if file in works]
    handed = [file for file in handed if not isinstance(works[file], NotAnAssignment)] or handed
    others = [file for file in bundle.files if file not in handed]
    if others and not handed:
        submission = _identified(bundle, "/".join(bundle.entry), "", titles)
        only = f"no .ipynb file, only {_some([path.name for path in bundle.files.values()])}"
        submission.notes.insert(0, next((file.fault for file in others if file.fault), only))
        submission.fingerprint = _fingerprint(*map(_content, others))
        yield submission
    for file in handed:
        work = works[file]
        unused = [
            bundle.files[other].name + (f" ({other.fault})" if other.fault else "")
            for other in others
            if other.fault != EMPTY_FOLDER
            and not (isinstance(work, Work) and work.uses(bundle.files[other].name))
        ]
        if isinstance(work, Work):
            submission = _identified(bundle, file.path, work.signed, titles)
            beside = _companions(bundle, file, others)
            first = [n for n in beside if n.lower().endswith(_FIRST_KINDS)]
            parts = (part for name in first for part in (name.encode(), beside[name]))
            submission.fingerprint = _fingerprint(work.content.encode(), *parts)
            submission.fingerprint += _fingerprint(*beside.values())[-6:]
            submission.companions = {names.unnumbered(n): beside[n] for n in beside} | beside
            submission.assignment, submission.work = work.assignment, work
            submission.answered = work.answered or bool(unused)
            submission.notes += work.notes
        else:
            submission = _identified(bundle, file.path, "", titles)
            submission.notes.insert(0, str(work))
            submission.fingerprint = _fingerprint(_content(file))
        submission.notes += [f"also handed in: {_some(unused)}"] if unused else []
        yield submission


def _identified(bundle: _Bundle, path: str, signed: str, titles: list[str]) -> Submission:
    """A platform's word for the student, or else the folder's, the file's or the student's own."""
    label, sender = bundle.label, bundle.sender
    is_folder = label == bundle.entry[-1] and names.person(label, titles)
    name = sender.student if sender else label if is_folder else names.on_file(label, titles)
    found = Submission(name, path, sender.id if sender else "", name, signed)
    differs = signed and not names.alike(name, signed)
    is_plain = is_folder or names.is_full(name) or names.is_labelled(label, titles)
    if sender:
        found.late = sender.late
        like_a_group = re.search(r"\d|[ _][A-Z]$|\b(?i:team|group)\b", name) or not sender.id
        if sender.on_moodle and (like_a_group or differs or re.search("[,&+]| and ", signed)):
            found.notes += [f"signed {signed}", _GROUP] if signed else [_GROUP]
    elif not name or (differs and not is_plain):
        found.student, found.name = signed or label, signed
        found.notes += [] if signed else ["no student's name, on the file or in it"]
    elif differs:
        found.notes.append(f"signed {signed}")
    return found


def _some(items: list[str]) -> str:
    return ", ".join(items[:3]) + (f" and {len(items) - 3} more" if len(items) > 3 else "")


def _companions(bundle: _Bundle, notebook: File, others: list[File]) -> dict[str, bytes]:
    folder = bundle.files[notebook].parent
    found = {}
    for file in others:
        if bundle.files[file].is_relative_to(folder):
            with suppress(ValueError):  # if the notebook needs it, its run will say so
                found[bundle.files[file].relative_to(folder).as_posix()] = file.read()
    return found


def _content(file: File) -> bytes:
    try:
        return file.read()
    except ValueError as error:
        return str(error).encode()


def _fingerprint(*contents: bytes) -> str:
    whole = hashlib.sha256(b"".join(hashlib.sha256(content).digest() for content in contents))
    return f"x{whole.hexdigest()[:15]}"  # the letter keeps a spreadsheet from seeing a number
