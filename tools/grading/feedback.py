"""A student's page of feedback: one file, with no script, that asks no server for anything."""

import re
from functools import cache
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ..assignments import Assignment, digest
from . import markup
from .entries import TO_MARK, Entry
from .reports import Report

PAGES = f"feedback/*-{'[0-9a-f]' * 6}.html"  # as every release has named them
_FORMATTER = HtmlFormatter(style="xcode", cssclass="code")


def name(entry: Entry) -> str:
    readable = re.sub(r"[^\w\u0300-\u1fff]+", "-", f"{entry['student']:.50}-{entry.assignment:.20}")
    return f"feedback/{readable.strip('-')}-{digest(entry['file'] + entry['fingerprint'])[:6]}.html"


@cache  # a class shares its tests
def _code(source: str) -> str:
    source = re.sub(r"^ *### (BEGIN|END) HIDDEN TESTS\n?", "", source, flags=re.MULTILINE)
    return highlight(source, PythonLexer(), _FORMATTER)


_JINJA = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
_JINJA.filters |= {"code": _code, "markdown": markup.render, "picture": markup.picture}
_JINJA.filters["mark"] = "{:g}".format
_PAGE = _JINJA.from_string(Path(__file__).with_suffix(".html").read_text("utf-8"))


def page(entry: Entry, report: Report, assignment: Assignment) -> str:
    questions = [place for place, shown in enumerate(report.cells) if shown.cell.role == "question"]
    return _PAGE.render(
        row=entry.as_row(),
        report=report,
        assignment=assignment,
        tests=[shown for shown in report.cells if shown.cell.role == "test"],
        written_question=max(questions, default=0),
        waiting=entry.own["status"] == TO_MARK,
        by_hand=bool(entry.typed & {"automatic", "total"}),
        code_style=_FORMATTER.get_style_defs(".code"),
    )
