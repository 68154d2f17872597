"""Whatever a class and its teacher do, nothing typed is lost or moved to another student."""

import copy
import random
from itertools import count

import pytest
from nbformat.v4 import new_markdown_cell

from tests.classroom import save
from tools.grading import marking, sheet
from tools.grading.running import Crashed

PEOPLE = [
    "Wei Chen",
    "Lucy Chen",
    "Ana Ruiz",
    "Ana Ruiz Soto",
    "Chen Wei",
    "Wei Chen",
]  # two of one name
# {id} is a student's, {upload} a file's, and {place} is soon given to someone else's file.
PLATFORMS = [
    "{glued}_{id}_{upload}_{task}.ipynb",
    "{name}_{id}_assignsubmission_file/{place}.ipynb",
    "Week_u{id}_poging_2026-10-03-09-30-0{place}_a.ipynb",
    "{id}-5000 - {name} - Oct 3, 2026 90{place} PM/a.ipynb",
]
OTHERS = [
    "{name}/draft {place}.ipynb",
    "{name}_{task} ({place}).ipynb",
    "{joined}_10_1{place}_{task}.ipynb",
    "{glued}_101{place}_2026_{task}.ipynb",
    "{task} ({place}).ipynb",
    "Copia de {task} ({place}).ipynb",
]


class Dice:
    """Stands in for the runner. Every test passes, unless the kernel dies."""

    seconds, stopped = 20, False

    def __init__(self, chance):
        self.salt = chance.random()  # threads must not share the generator

    def run(self, cells, companions, assignment):
        if random.Random(f"{self.salt}{cells}").random() < 0.2:
            raise Crashed("Kernel died")
        return [[] for _ in cells]


class Term:
    def __init__(self, folder, assignments, style, seed):
        self.folder, self.assignments, self.style = folder, assignments, style
        self.chance, self.serial = random.Random(f"{style}{seed}"), count(9000)
        self.task, self.sheet = min(assignments), folder / "out" / "marks.csv"
        self.files = {}  # path: (student, content)
        self.authors = {}  # fingerprint: student
        self.typed = {}  # a ticket that the teacher puts on a row: (its first state, the cells)

    def put(self, student, content):
        name = PEOPLE[student]
        forms = {"name": name, "glued": name.lower().replace(" ", "")}
        forms |= {"joined": name.replace(" ", "_"), "id": 300 + student, "task": self.task}
        path = self.style.format(**forms, upload=next(self.serial), place=self.chance.randrange(4))
        self.files[path] = student, content

    def take(self):
        return self.files.pop(self.chance.choice(sorted(self.files)))

    def hand_in(self, student=None):
        student = self.chance.randrange(len(PEOPLE)) if student is None else student
        notebook = copy.deepcopy(self.assignments[self.task].student_copy)
        if self.chance.random() < 0.7:
            notebook.cells[1].source = f"**Name:** {PEOPLE[student]}"
        notebook.cells.append(new_markdown_cell(f"Answer {next(self.serial)}"))
        self.put(student, notebook if self.chance.random() < 0.8 else f"{{ {next(self.serial)}")

    def resubmit(self):
        self.hand_in(self.take()[0])

    def rename(self):
        self.put(*self.take())

    def withdraw(self):
        self.take()

    def change_week(self):
        self.task, self.files = self.chance.choice(sorted(self.assignments)), {}

    def mark_by_hand(self):
        rows = sheet.read(self.sheet)
        self.chance.shuffle(rows)
        for row in rows[:2]:
            column = self.chance.choice(["written", "adjustment", "total", "automatic", "comment"])
            cells = {column: f"{self.chance.randrange(8) / 2 + 0.25:g}"}
            if row[column] == cells[column]:  # typing what is there changes no file
                continue
            ticket = row.setdefault("ticket", f"t{next(self.serial)}")
            self.typed.setdefault(ticket, (dict(row), {}))[1].update(cells)
            row |= cells
        layout = sheet.Layout(*self.chance.choice([(",", "."), (";", ",")]))
        self.sheet.write_bytes(sheet.encode(rows, layout))

    def run(self):
        inbox = self.folder / f"download {next(self.serial)}"
        save(inbox, {path: content for path, (_, content) in self.files.items()})
        again = self.chance.random() < 0.3
        outcome = marking.grade(
            inbox, self.sheet.parent, self.assignments, Dice(self.chance), again=again
        )
        assert sorted(row["file"] for row in outcome.rows) == sorted(self.files)
        self.authors |= {row["fingerprint"]: self.files[row["file"]][0] for row in outcome.rows}
        self.check()

    def check(self):
        rows = [row for row in sheet.read(self.sheet) if "ticket" in row]
        assert sorted(row["ticket"] for row in rows) == sorted(self.typed)
        for row in rows:
            first, cells = self.typed[row["ticket"]]
            assert {column: row[column] for column in cells} == cells
            assert self.authors[row["fingerprint"]] == self.authors[first["fingerprint"]]
            assert first["assignment"] in ("", row["assignment"])
            assert row["total"] or not first["total"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("style", PLATFORMS + OTHERS)
def test_what_the_teacher_typed_stays_with_its_student(two_toys, tmp_path, style, seed):
    term = Term(tmp_path, two_toys, style, seed)
    steps = [term.hand_in, term.resubmit, term.rename, term.withdraw, term.change_week]
    for _ in range(8):
        for step in term.chance.choices(steps, [3, 4, 3, 1, 0.5], k=3):
            (step if term.files else term.hand_in)()
        while len(term.files) < 2:
            term.hand_in()
        term.run()
        term.mark_by_hand()
    term.run()
