"""Read the marked claims of each chapter, and write the tables of verdicts from them."""

import re
from dataclasses import dataclass
from pathlib import Path

import yaml

from . import BOOK

VERDICTS = ("confirmed", "repaired", "refuted", "answered", "explored")
EVIDENCE = ("exact", "certified", "sampled")

_ADMONITION = re.compile(
    r"^:{3,}\{admonition\} (?P<title>.*)\n(?P<options>(?::\w+:.*\n)*)"
    r"\s*(?:\*\*(?P<gist>(?:.|\n(?!\n|:::))+?)\*\*)?",
    re.MULTILINE,
)
_GENERATED = re.compile(r"(<!-- verdicts: generated -->\n).*?(<!-- end -->)", re.DOTALL)


@dataclass(frozen=True)
class Claim:
    label: str
    number: str
    gist: str
    verdict: str
    evidence: tuple[str, ...]


def pages() -> list[Path]:
    """The Markdown file of every page, in the order of the table of contents."""
    contents = yaml.safe_load((BOOK / "_toc.yml").read_text("utf-8"))
    names = [entry["file"] for part in contents["parts"] for entry in part["chapters"]]
    return [BOOK / f"{name}.md" for name in [contents["root"], *names]]


def chapters() -> list[Path]:
    return [page for page in pages() if page.parent.name == "chapters"]


def read(text: str) -> list[Claim]:
    claims = []
    for match in _ADMONITION.finditer(text):
        options = dict(re.findall(r":(\w+): *(.*)", match["options"]))
        classes = options.get("class", "").split()
        if "claim" not in classes:
            continue
        number, _, verdict = match["title"].rpartition(": ")
        evidence = tuple(kind for kind in EVIDENCE if kind in classes)
        needs = {
            "a :name: label": "name" in options,
            f"a title that ends with its one verdict class, of {', '.join(VERDICTS)}": (
                [name for name in classes if name in VERDICTS] == [verdict]
            ),
            f"a class for its evidence, of {', '.join(EVIDENCE)}": evidence,
            "a body that opens with the claim's gist in **bold**": match["gist"],
        }
        if missing := [need for need, met in needs.items() if not met]:
            raise ValueError(f"the claim {match['title']!r} needs {'; '.join(missing)}")
        gist = " ".join(match["gist"].split()).rstrip(".")
        claims.append(Claim(options["name"], number, gist, verdict, evidence))
    return claims


def _escape(cell: str) -> str:
    return cell.replace("|", r"\|")


def _table(rows: list[list[str]]) -> str:
    rows = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "\n".join(f"| {' | '.join(_escape(cell) for cell in row)} |" for row in rows)


def verdict_table(claims: list[Claim]) -> str:
    rows = [
        [f"[{claim.number}](#{claim.label})", claim.gist, claim.verdict, ", ".join(claim.evidence)]
        for claim in claims
    ]
    return _table([["claim", "in short", "verdict", "evidence"], *rows])


def findings() -> str:
    """The count of each verdict, then every chapter's table."""
    papers = {}
    for chapter in chapters():
        text = chapter.read_text("utf-8")
        title = re.findall(r"^# (.*)", text, re.MULTILINE)[0]
        papers[f"[{title}](chapters/{chapter.name})"] = read(text)
    everything = [claim for claims in papers.values() for claim in claims]
    counts = [
        [name, *(str(sum(c.verdict == v for c in claims)) for v in VERDICTS), str(len(claims))]
        for name, claims in {**papers, "**all papers**": everything}.items()
    ]
    sections = [f"**{name}**\n\n{verdict_table(claims)}" for name, claims in papers.items()]
    return "\n\n".join([_table([["chapter", *VERDICTS, "all"], *counts]), *sections])


def fill(text: str, table: str) -> str:
    """`text` with `table` between its two markers, if it has them."""
    return _GENERATED.sub(lambda match: f"{match[1]}\n{table}\n\n{match[2]}", text)
