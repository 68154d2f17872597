"""Put one small error at a time into a copy of the library, and see whether the chapters notice."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from . import ROOT, check
from .pages import contents, runs


class Mutation(NamedTuple):
    subject: str  # a name that the chapters call
    file: str
    right: str
    wrong: str


MUTATIONS = [
    Mutation(subject, file, right, wrong)
    for subject, file, changes in [
        ("ExtendedRicker", "models/humped.py", {
            "x / (alpha + x)": "x / (alpha + x**2)",
            "(x * np.exp(-x))": "(x * np.exp(-1.001 * x))",
        }),
        ("LambdaRicker", "models/humped.py", {
            "x**lam * np.exp(rho - x)": "x ** (lam + 0.001) * np.exp(rho - x)",
            "np.exp(rho - x)": "np.exp(-rho - x)",
        }),
        ("from_capacity", "models/humped.py", {"K - (lam - 1) * np.log(K)": "K - lam * np.log(K)"}),
        ("RationalAllee", "models/humped.py", {
            "(d * x + R * c)": "(d * x - R * c)",
            "A * K / (1 - R), A + K + b": "A * K / (1 + R), A + K + b",
            "(x**2 + b * x + c)": "(x**2 - b * x + c)",
        }),
        ("BevertonHolt", "models/humped.py", {"(K + (mu - 1) * x)": "(K + mu * x)"}),
        ("StageRicker", "models/stages/regions.py", {
            "return s * now +": "return s * before +",
            "a - b * now - before": "a + b * now - before",
            "before**lam": "before ** (lam + 0.001)",
        }),
        ("Delayed", "models/lagged.py", {
            "return 0, self.T": "return 0, self.T + 1",
            '"lagged": [lagged]': '"lagged": [current]',
            '"current": [current]': '"current": [lagged]',
            '"both": [current, lagged]': '"both": [lagged, current]',
            '* current * a': '* lagged * a',
        }),
        ("Periodic", "models/periodic.py", {
            "for item in maps for step": "for item in list(maps)[::-1] for step",
            "product * step.slope(x), step(x)": "product * step.slope(x), x",
        }),
        ("slope", "formula/derivatives.py", {
            "(da - y * db) / b": "(da + y * db) / b",
            "b * a ** (b - 1) * da": "b * a**b * da",
        }),
        ("symbolic", "formula/symbols.py", {
            '"subtract": operator.sub': '"subtract": operator.add',
        }),
        ("orbit", "analysis/orbits.py", {"model, history, 0)": "model, history, 1)"}),
        ("orbit", "analysis/methods/stepper.py", {"step % len(runs)": "step % len(runs) + 1"}),
        ("orbit_diagram", "analysis/orbits.py", {"history, transient)": "history, transient + 1)"}),
        ("lyapunov", "analysis/lyapunov.py", {
            "+= stretch.block.log_stretch": "-= stretch.block.log_stretch",
            "careful) / steps": "careful) / (steps + transient)",
        }),
        ("fate", "analysis/methods/regions.py", {
            "(y).high < 0": "(y).high < 0.01",
            "np.maximum(y, top), np.inf": "np.maximum(y, top - 0.05), np.inf",
        }),
        ("fate", "models/stages/regions.py", {
            "gain(larger) < -MARGIN": "gain(now) < -MARGIN",
            "gain(floor) - loss > MARGIN": "gain(floor) + loss > MARGIN",
        }),
        ("landmarks", "analysis/landmarks.py", {
            "level = np.log(threshold)": "level = np.log(1.01 * threshold)",
            "float(np.exp(turns[0]))": "float(np.exp(1.01 * turns[0]))",
        }),
        ("bifurcations", "analysis/bifurcations/__init__.py", {
            '"fold": 1, "flip": -1': '"fold": 1, "flip": -1.01',
        }),
        ("bifurcations", "analysis/bifurcations/collapses.py", {
            "words = float(ends.mean())": "words = float(1.001 * ends.mean())",
        }),
        ("cycles", "analysis/cycles/__init__.py", {
            "-1 < self.multiplier < 1": "self.multiplier < 1",
            "first = min(new_years": "first = max(new_years",
        }),
        ("cycles", "analysis/cycles/enclosures.py", {
            "ends[1])\n            product *= slope": "ends[1])\n            product *= -slope",
            "year[:phase]) * period": "year[:phase]) * (period + 1)",
        }),
        ("cycles", "analysis/cycles/search.py", {"points[seasons:-1:": "points[seasons + 1:-1:"}),
        ("certify", "analysis/cycles/certificates.py", {"search.orbits]": "search.orbits[1:]]"}),
        ("equilibria", "analysis/stability.py", {"1, interval)": "1, interval)[1:]"}),
        ("characteristic", "analysis/stability.py", {
            "coefficients[1 + lag] -= slope": "coefficients[1 + lag] += slope",
            "zip(step.lags, slopes": "zip(step.lags[::-1], slopes",
        }),
        ("schur_cohn", "analysis/stability.py", {
            "high - ratio * low": "high + ratio * low",
            "while len(p) > 1": "while len(p) > 2",
        }),
    ]
    for right, wrong in changes.items()
]  # fmt: skip


def mutated(mutation: Mutation) -> str:
    source = (ROOT / "lib" / "allee" / mutation.file).read_text("utf-8")
    if source.count(mutation.right) != 1:
        raise ValueError(f"{mutation.right!r} must occur exactly once in {mutation.file}")
    return source.replace(mutation.right, mutation.wrong)


def first_failure(mutation: Mutation | None, pages: Iterable[Path] = ()) -> str | None:
    """Where strict nbval first fails on these pages, or else the chapters; None if all pass."""
    with tempfile.TemporaryDirectory() as folder:
        library = shutil.copytree(ROOT / "lib" / "allee", Path(folder) / "allee")
        chapters = list(pages) or contents.chapters()
        if mutation:
            (library / mutation.file).write_text(mutated(mutation), "utf-8")
            chapters.sort(key=lambda page: -page.read_text("utf-8").count(mutation.subject))
        command = check.nbval(*(page.with_suffix(".ipynb") for page in chapters))
        result = subprocess.run(
            [*command, "-x", "--tb=no", "--noconftest", "--nbval-cell-timeout=120"],
            cwd=ROOT,
            env={**os.environ, **runs.ONE_THREAD, **runs.NO_PROGRESS, "PYTHONPATH": folder},
            capture_output=True,
            text=True,
        )
    failed = re.search(r"^FAILED \S*?([\w-]+)\.ipynb::(Cell \d+)", result.stdout, re.MULTILINE)
    if result.returncode and not failed:
        raise RuntimeError(f"nbval itself failed:\n{result.stdout}{result.stderr}")
    return f"{failed[1]}, {failed[2].lower()}" if failed else None


def main() -> None:
    chosen = [m for m in MUTATIONS if m.subject in sys.argv[1:] or not sys.argv[1:]]
    if not chosen:
        sys.exit(f"Choose from: {', '.join(dict.fromkeys(m.subject for m in MUTATIONS))}")
    for mutation in MUTATIONS:  # so that a stale one is named before the long wait
        mutated(mutation)
    if place := first_failure(None):
        sys.exit(f"The chapters fail with no mutation, at {place}.")
    missed = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for mutation, place in zip(chosen, pool.map(first_failure, chosen), strict=True):
            outcome = f"caught by {place}" if place else "MISSED"
            print(f"{mutation.subject}: {mutation.wrong.strip()!r} {outcome}", flush=True)
            missed += not place
    print(f"{len(chosen) - missed} of {len(chosen)} mutations caught")
    sys.exit(missed > 0)


if __name__ == "__main__":
    main()
