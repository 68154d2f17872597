"""Make nbgrader's feedback page read well offline, with a student's words as text and no script."""

import html
import re

from latex2mathml.converter import convert
from nbformat import NotebookNode

_HEAD = (
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">"
    "<style>body pre { white-space: pre-wrap; word-break: normal } .anchor-link { display: none }"
    "</style>"
)
_MATHS = re.compile(r"(\$\$?)(.+?)\1", re.DOTALL)


def as_text(source: str) -> str:
    """Markdown that shows `source` as it was typed."""
    text = html.escape(source).replace("\n", "&#10;").replace("$", "&#36;")
    return f"<pre>{text}</pre>"


def _mathml(match: re.Match[str]) -> str:
    latex = " ".join(match[2].split()).replace("{aligned}", "{split}")  # it knows only the latter
    return convert(latex, display="block" if match[1] == "$$" else "inline")


def readable(notebook: NotebookNode) -> NotebookNode:
    """Typeset the questions' maths, and drop outputs that could act as markup."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _MATHS.sub(_mathml, cell.source)
        for output in cell.get("outputs", ()):
            for kind in set(output.get("data", ())) - {"text/plain", "image/png"}:
                del output.data[kind]
    return notebook


def finished(page: str, student: str) -> str:
    page = re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)
    page = page.replace("<head>", f"<head>{_HEAD}", 1)
    return page.replace("<h4>", f"<h4>{html.escape(student)}: ", 1)
