"""Run every test: the pairs, strict nbval twice, then the library, the marking and the site."""

import os
import subprocess
import sys
from pathlib import Path

from numpy._core._multiarray_umath import __cpu_dispatch__

from . import BOOK, ROOT, pairs, site

PYTEST = [sys.executable, "-m", "pytest", "-q"]
# A file stays on one worker, since a notebook's cells share a kernel.
PARALLEL = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadscope"]


def nbval(*notebooks: Path) -> list[str]:
    return [*PYTEST, "--nbval", "--nbval-current-env", *map(str, notebooks)]


def _run(title: str, command: list[str], advice: str = "", **variables: str) -> None:
    print(f"\n== {title}", flush=True)
    if subprocess.run(command, cwd=ROOT, env={**os.environ, **variables}).returncode:
        sys.exit(f"{title}: failed. {advice}")


def main() -> None:
    notebooks = nbval(*(page.with_suffix(".ipynb") for page in pairs.notebook_pages())) + PARALLEL
    advice = "If the new output is right, run `make refresh` and commit both files of the pair."
    _run("Pairs", [*PYTEST, "tests/test_pairs.py"])
    _run("Notebooks", notebooks, advice)
    _run(
        "Notebooks, without NumPy's vector paths",
        notebooks,
        "An output depends on the processor: print fewer digits, and no chaotic iterate.",
        NPY_DISABLE_CPU_FEATURES=" ".join(__cpu_dispatch__),
    )
    print("\n== Building the site for the browser tests", flush=True)
    site.build(BOOK)
    _run("Everything else", [*PYTEST, *PARALLEL, "--ignore", "tests/test_pairs.py"])


if __name__ == "__main__":
    main()
