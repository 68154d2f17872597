"""marks.csv: written for a spreadsheet, edited by the teacher, and read back on the next run."""

import csv
import io
import re
import shutil
import unicodedata
from itertools import count
from pathlib import Path

from .text import decode

COLUMNS = (
    *("student", "assignment", "automatic", "written", "adjustment", "total", "out of"),
    *("comment", "status", "notes", "file", "feedback"),
)
_NEEDED = ("student", "assignment", "written", "adjustment", "comment", "file")
_NUMBERS = ("automatic", "written", "adjustment", "total", "out of")
# What a spreadsheet would take for a formula, a number or a date.
_NOT_TEXT = re.compile(r"\s*[=+\-@']|[\t\r]|\d[\d\s.,/:eE+-]*$")

Row = dict[str, str]


def number(text: str) -> float | None:
    """A mark as typed, with a decimal point or comma. None if the cell is empty."""
    plain = text.strip().lstrip("'").replace("\N{MINUS SIGN}", "-").replace(",", ".")
    if plain and not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d\d?)?", plain):
        raise ValueError(f"{text!r} is not a number")
    return float(plain) if plain else None


def read(path: Path) -> list[Row]:
    if not path.exists():
        return []
    try:
        return _parse(decode(path.read_bytes()))
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}. Nothing was changed.") from None


def _records(text: str) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header, under any title lines, and the numbered rows after it."""
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for record in reader:
            names = [" ".join(name.split()) for name in record]
            names = [name.lower() if name.lower() in COLUMNS else name for name in names]
            if set(_NEEDED) <= set(names):
                return names, [(reader.line_num, record) for record in reader]
    raise ValueError(f"no header row with the columns {', '.join(_NEEDED)}")


def _parse(text: str) -> list[Row]:
    names, records = _records(text)
    if twice := {name for name in names if name and names.count(name) > 1}:
        raise ValueError(f"two columns are called {twice.pop()}")
    names = [name or f"column {place}" for place, name in enumerate(names, 1)]
    rows = []
    for line, record in records:
        if any(value.strip() for value in record[len(names) :]):
            raise ValueError(f"line {line} has more cells than the header")
        cells = [unicodedata.normalize("NFC", value.strip()) for value in record]
        if not any(cells):
            continue
        plain = [c[1:] if c.startswith("'") and _NOT_TEXT.match(c[1:]) else c for c in cells]
        row = dict.fromkeys(COLUMNS, "") | dict(zip(names, plain, strict=False))
        for column in ("written", "adjustment"):
            try:
                mark = number(row[column])
            except ValueError as error:
                raise ValueError(f"line {line}, column {column}: {error}") from None
            row[column] = "" if mark is None else f"{mark:g}"
        rows.append({name: value for name, value in row.items() if value or name in COLUMNS})
    return rows


def write(path: Path, rows: list[Row]) -> None:
    """Replace the sheet in one step, keeping a numbered copy of the one that was there."""
    names = list(dict.fromkeys([*COLUMNS, *(name for row in rows for name in row)]))
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [_guard(name, row.get(name, "")) for name in names]
        for row in [{name: name for name in names}, *rows]
    )
    data = buffer.getvalue().encode("utf-8-sig")  # Excel needs the mark to read accents
    if path.exists() and path.read_bytes() != data:
        earlier = path.parent / "earlier"
        earlier.mkdir(exist_ok=True)
        copies = (earlier / f"marks-{n}.csv" for n in count(1))
        shutil.copyfile(path, next(copy for copy in copies if not copy.exists()))
    fresh = path.with_suffix(".new.csv")
    fresh.write_bytes(data)
    try:
        fresh.replace(path)
    except PermissionError:
        raise ValueError(
            f"{path} is open in another program. The new marks are in {fresh}"
        ) from None


def _guard(column: str, value: str) -> str:
    is_number = re.fullmatch(r"-?\d+(\.\d+)?", value) and (
        column in _NUMBERS or column not in COLUMNS
    )
    return f"'{value}" if _NOT_TEXT.match(value) and not is_number else value
