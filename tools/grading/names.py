"""What the name of a file or a folder says about who handed it in."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import product

_MOODLE = r"(?P<student>.+?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+(?:_(?P<original>.*))?"
_ATTEMPT = r"_(?P<word>[^_]+)_(?P<time>\d{4}(?:-\d\d){5})"  # Blackboard translates the word
_BRIGHTSPACE = (
    r"(?P<id>\d+)-\d+ - (?P<student>.+?) - "
    r"(?P<time>(?:(?! - ).)*\d{4}(?:(?! - ).)*)(?: - (?P<original>.+))?"
)
_CANVAS_END = r"_(?:(?P<upload>\d+)_(?P<original>.+)|(?:text|link)\.html)"
_CANVAS_ANONYMOUS = rf"(?P<late>LATE_)?anon_(?P<id>[A-Za-z0-9]+){_CANVAS_END}"
_CANVAS_NAME = r"(?P<student>(?:(?!_\d)[^\s.,])+?)"
_CANVAS = rf"{_CANVAS_NAME}(?P<late>_LATE|_late)?_(?!0|\d+_0)(?P<id>\d+){_CANVAS_END}"
_DAY = r"(?:[0-3]\d[01]\d|[01]\d[0-3]\d)"  # with its month, before or after
_TIME = r"[0-2]\d(?:[0-5]\d){1,2}"
_DATE = rf"20[23]\d(?:[01]\d|{_DAY}(?:{_TIME})?)?|{_DAY}(?:20)?[23]\d|[23]\d{_DAY}"  # or a year
# Two numbers that Canvas may not have given: 10_13, 1003_2026, 2026_10, 261003_1405, 2_20261003.
_DATED = rf"\d\d?_\d\d?|(?:{_DATE}|{_DAY})_(?:\d\d?|{_DAY}|{_TIME})|\d{{1,4}}_(?:{_DATE})"
_DAY_FORMATS = ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y", "%Y-%m-%d")
_CLOCK_FORMATS = (" %I%M %p", " %H%M", "-%H-%M-%S")

# Words that say what a file is, and not whose.
_COMMON = (
    r"copy of|copy|untitled|assignments?|homework|hw|week|lab|submissions?|solutions?|answers?"
    r"|notebooks?|final|draft|work|code|class|students|downloads?|archive|v(?=\d)"
)


@dataclass(frozen=True)
class Sender:
    """What a learning platform put in a name."""

    student: str
    id: str
    late: str  # a note, if it was late
    time: str  # tells one attempt from another, where the platform keeps several
    original: str  # what the student called the file
    on_moodle: bool  # which names a group just as it does a person


def senders(names: Iterable[str], due: datetime | None = None) -> dict[str, Sender]:
    """Read those of a download's names that come from Moodle, Blackboard, Brightspace or Canvas."""
    names = list(dict.fromkeys(names))
    patterns = (_MOODLE, _blackboard(names), _BRIGHTSPACE, _CANVAS_ANONYMOUS, _CANVAS)
    tries = (next(filter(None, (re.fullmatch(p, name) for p in patterns)), None) for name in names)
    matches = list(filter(None, tries))
    dated = _dated([match for match in matches if match.re.pattern == _CANVAS])
    return {match.string: _sender(match, due) for match in matches if match not in dated}


def _sender(match: re.Match[str], due: datetime | None) -> Sender:
    part = defaultdict(str, match.groupdict(""))
    # Canvas numbers a file that is uploaded again, and Python cannot import that name.
    original = re.sub(r"-\d+\.py$", ".py", part["original"])
    who = part["student"] or part["id"], part["id"]
    late = "handed in late" if part["late"] else _lateness(part["time"], due)
    return Sender(*who, late, part["time"], original, match.re.pattern == _MOODLE)


def _lateness(stamp: str, due: datetime | None) -> str:
    if not (stamp and due):
        return ""
    # Brightspace may write 1:05 as 105, which would be read as 10:5.
    text = re.sub(r"[,.:_]", "", " ".join(stamp.split()))
    text = re.sub(r" (\d{3})\b", r" 0\1", text)
    for day, clock in product(_DAY_FORMATS, _CLOCK_FORMATS):
        with suppress(ValueError):
            time = datetime.strptime(text, day + clock)
            return f"handed in late, {time:%Y-%m-%d %H:%M}" if time > due else ""
    return f"cannot read the time {stamp}"


def _blackboard(names: list[str]) -> str:
    """A class's files share a title and a word. The title and a username may hold underscores."""
    stamped = [match for name in names if (match := re.search(_ATTEMPT, name))]
    known = {match["word"] for match in stamped}
    if len({(match["word"], match.string.partition("_")[0]) for match in stamped}) != 1:
        known = {"attempt", *(m["word"] for m in stamped if is_platform_page(m.string))}
    starts = [match.string[: match.start()] for match in stamped if match["word"] in known]
    title = os.path.commonprefix(starts).rpartition("_")[0]
    user = rf"{re.escape(title)}_(?P<id>.+?)" if title else r".+_(?P<id>[^_]+)"
    attempt = _ATTEMPT.replace("[^_]+", "|".join(map(re.escape, known)))
    return rf"{user}{attempt}(?:_(?P<original>.+))?"


def _dated(canvas: list[re.Match[str]]) -> list[re.Match[str]]:
    """Those that may hold a date. Canvas numbers uploads in turn, so a near one clears a name."""
    doubted = [m for m in canvas if re.fullmatch(_DATED, f"{m['id']}_{m['upload']}")]
    sure = [int(m["upload"]) for m in canvas if m["upload"] and m not in doubted]
    return [m for m in doubted if not any(0.9 < int(m["upload"]) / n < 1.1 for n in sure)]


def is_platform_page(name: str) -> bool:
    """Brightspace's index, or one of Blackboard's receipts."""
    return name.lower() == "index.html" or bool(re.search(rf"{_ATTEMPT}\.txt$", name))


def stem(filename: str) -> str:
    return re.sub(r"(\.ipynb.*|\.\w+)$", "", filename, count=1, flags=re.IGNORECASE)


def unnumbered(filename: str) -> str:
    """Canvas saves a second upload of data.csv as data-1.csv, and a browser as data (1).csv."""
    return re.sub(r"(-\d+| ?\(\d+\))(?=\.\w+$)", "", filename)


def person(name: str, assignments: Iterable[str]) -> str:
    """What is left of "Ana Ruiz_li-song-wang final (2)", and nothing of "Copy of HW2"."""
    titles = "|".join(re.escape(title).replace(r"\-", "[ _-]") for title in assignments)
    word = rf"(?<![^\W_])(?:{titles}|{_COMMON})(?:[ _-]?\d\d?)?(?![^\W_])"
    rest = re.sub(rf"[ _-]*{word}[ _-]*| ?\(\d+\)", " ", name, flags=re.IGNORECASE)
    return " ".join(rest.split()).strip(" _-") if re.search(r"[^\W_]", rest) else ""


def is_full(name: str) -> bool:
    """Has it the shape of "Ana de Souza", or of a student's number?"""
    first, *others = name.split() or [""]
    is_capitalised = others and first[0].isupper() and others[-1][0].isupper()
    return bool(is_capitalised or re.search(r"\d{4}", name))


def on_file(name: str, titles: list[str]) -> str:
    """The person in a file's name. Not a phrase, such as "Copia de", in whatever language."""
    rest = person(name, titles)
    is_spaced = " " in re.sub(r" \(\d+\)", "", name) and f"{rest}_" not in name
    is_sentence = rest[:1].isupper() and re.split("[ _]", rest)[-1].islower()
    is_glued = any(title in rest.lower() for title in titles)
    return "" if is_glued or ((is_spaced or is_sentence) and not is_full(rest)) else rest


def is_labelled(name: str, titles: list[str]) -> bool:
    """Is it a person's name and then an assignment's, as a teacher would ask for?"""
    before, *after = re.split("|".join(map(re.escape, titles)), name, flags=re.IGNORECASE)
    return bool(after and person(before, titles) and on_file(name, titles))


def words(name: str) -> set[str]:
    """Those of a name, in any order, less a date."""
    return set(re.findall(r"[^\s_.,-]+", re.sub(r"(?<=_)\d+([_-]\d+)+", "", name.casefold())))


def alike(one: str, other: str) -> bool:
    """Could these be one person, as "Ruiz, Ana" and "aruiz" could? Never enough to join rows."""
    pairs = [(words(one), other.casefold()), (words(other), one.casefold())]
    return any(w in b if len(w) > 2 else w in words(b) for a, b in pairs for w in a)
