"""A row of the sheet, split into what the teacher typed and what the marker wrote.

The row's last cell records the marker's own value for each of the `SHARED` columns, so any other
value is the teacher's. It also holds:

key             names the row for good
name, signed    whom the file named, if anyone, and who signed the notebook
answered, late  whether there is a written answer to look for, and the note of lateness
outdated        the teacher's marks, while they are for an earlier version of the work
typed           the shared columns that are the teacher's, even where the two agree
found, said     digests of our notes on the work and on the row; any other note is the teacher's
"""

import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from urllib.parse import parse_qsl, urlencode

from ..assignments import digest
from . import names
from .sheet import COLUMNS, RECORD, Row, number

SHARED = ("student", "id", "assignment", "automatic", "total", "out of", "status")
MARKED, TO_MARK, BY_HAND = "marked", "written answer to mark", "marked by hand"
NOT_MARKED = "NOT MARKED"
_FORMAT_2_REMARKS = (
    r"the file (has gone|is no sub)|one of \d|the (written mark|total) |changed after|has a new"
    r"|it ran when"
)


def _short(note: str) -> str:
    return digest(unicodedata.normalize("NFC", note.strip()))[:5]


class Entry:
    def __init__(self, row: Row) -> None:
        self.row = dict.fromkeys(COLUMNS, "") | row
        self.own = defaultdict(str, parse_qsl(self.row[RECORD]))
        self.is_current = False  # is its file in this download?
        self.remarks: list[str] = []  # on the row, made afresh by each run
        notes = [note.strip() for note in self.row["notes"].split(";") if note.strip()]
        if not self.own["key"]:
            self._migrate(notes)
        self.findings = [note for note in notes if _short(note) in self.own["found"].split()]
        ours = f"{self.own['found']} {self.own['said']}".split()
        self.asides = [note for note in notes if _short(note) not in ours]
        pinned = self.own["typed"].split("/")
        changed = [column for column in SHARED if self.row[column] != self.own[column]]
        self.typed = {column for column in changed + pinned if self.row.get(column)}
        if not notes or self.own["outdated"] != self.marks:  # the teacher has answered
            self.own["outdated"] = ""

    def __getitem__(self, column: str) -> str:
        is_ours = column in SHARED and column not in self.typed
        return self.own[column] if is_ours else self.row.get(column, "")

    def mark(self, column: str) -> float | None:
        with suppress(ValueError):  # a total may be a word, such as "absent"
            return number(self[column])
        return None

    def sum(self) -> str:
        marks = [self.mark(column) for column in ("automatic", "written", "adjustment")]
        return "" if marks == [None] * 3 else f"{sum(filter(None, marks)):g}"

    @property
    def ran(self) -> bool:
        return bool(self.own["automatic"] and self["file"])

    @property
    def assignment(self) -> str:
        return self.own["assignment"] if self.ran else self["assignment"]

    @property
    def marks(self) -> str:
        """Those that the teacher typed, such as "written 3, total 14"."""
        given = ["written", "adjustment", *sorted(self.typed & {"automatic", "total"})]
        return ", ".join(f"{column} {self[column]}" for column in given if self[column])

    def as_row(self) -> Row:
        record = self.own | {"typed": "/".join(sorted(self.typed))}
        for kind, notes in (("found", self.findings), ("said", self.remarks)):
            record[kind] = " ".join(_short(part) for note in notes for part in note.split(";"))
        return self.row | {
            **{column: self[column] for column in SHARED},
            "notes": "; ".join(dict.fromkeys([*self.findings, *self.remarks, *self.asides])),
            RECORD: urlencode(sorted((key, value) for key, value in record.items() if value)),
        }

    def _migrate(self, notes: list[str]) -> None:
        """Formats 1 and 2 had no record: their state is in these words, which no longer change."""
        row, own, said = self.row, self.own, self.row["notes"]
        own["key"] = digest(row["file"] + row["fingerprint"] or row["student"] + row["assignment"])
        parts = row["file"].split("/")
        if sender := next(filter(None, map(names.senders(parts).get, parts)), None):
            own.update(student=sender.student, name=sender.student, id=sender.id)
        own.update(assignment=row["assignment"], status=row["status"])
        is_by_hand = row["status"].lower() in ("not marked", BY_HAND)
        if row["file"] and row["automatic"] and not is_by_hand:
            own.update({"automatic": row["automatic"], "out of": row["out of"]})
            own["total"] = row["total"] if row["written"] or row["adjustment"] else row["automatic"]
            own["answered"] = "yes" if row["status"] == TO_MARK or row["written"] else ""
        elif f"the total {row['total']} is the sum of your marks" in said:
            own["total"] = row["total"]
        self.typed = {column for column in ("automatic", "total") if row[column] != own[column]}
        if re.search(r"(after|since|when) it was marked", said):
            own["outdated"] = self.marks
        own["late"] = next((note for note in notes if note.startswith("handed in late,")), "")
        own["found"] = " ".join(_short(n) for n in notes if not re.match(_FORMAT_2_REMARKS, n))
        own["said"] = " ".join(map(_short, notes))
        if self.ran and own["total"] not in ("", row["automatic"], self.sum()):  # typed, or stale?
            notes.append(f"the total was {row['total']} in the earlier sheet")
