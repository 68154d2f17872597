"""Put one small error at a time into a copy of the library, and see whether the chapters notice."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from . import ROOT, check, claims


class Mutation(NamedTuple):
    subject: str  # a name that the chapters call
    file: str
    right: str
    wrong: str


MUTATIONS = [
    Mutation(subject, file, right, wrong)
    for subject, file, changes in [
        ("ExtendedRicker", "_maps.py", {
            "x / (alpha + x)": "x / (alpha + x**2)",
            "(x * np.exp(-x))": "(x * np.exp(-1.001 * x))",
        }),
        ("LambdaRicker", "_maps.py", {
            "x**lam * np.exp(rho - x)": "x ** (lam + 0.001) * np.exp(rho - x)",
            "np.exp(rho - x)": "np.exp(-rho - x)",
        }),
        ("from_capacity", "_maps.py", {"K - (lam - 1) * np.log(K)": "K - lam * np.log(K)"}),
        ("RationalAllee", "_maps.py", {
            "(d * x + R * c)": "(d * x - R * c)",
            "A * K / (1 - R), A + K + b": "A * K / (1 + R), A + K + b",
            "(x**2 + b * x + c)": "(x**2 - b * x + c)",
        }),
        ("BevertonHolt", "_maps.py", {"(K + (mu - 1) * x)": "(K + mu * x)"}),
        ("StageRicker", "_memory.py", {
            "return s * now +": "return s * before +",
            "a - b * now - before": "a + b * now - before",
            "before**lam": "before ** (lam + 0.001)",
        }),
        ("Delayed", "_memory.py", {
            "order=self.T + 1": "order=self.T + 2",
            '"lagged": [lagged]': '"lagged": [current]',
            '"current": [current]': '"current": [lagged]',
            '"both": [current, lagged]': '"both": [lagged, current]',
            '* current * a': '* lagged * a',
        }),
        ("Periodic", "_model.py", {
            "for item in maps for season": "for item in list(maps)[::-1] for season",
            "product * season.slope(x), season(x)": "product * season.slope(x), x",
        }),
        ("slope", "_formula.py", {
            "(da - y * db) / b": "(da + y * db) / b",
            "b * a ** (b - 1) * da": "b * a**b * da",
        }),
        ("symbolic", "_symbols.py", {'"subtract": operator.sub': '"subtract": operator.add'}),
        ("orbit", "_orbits.py", {
            "past, 0, values[model.order :]": "past, 1, values[model.order :]",
            "runs[n % len(maps)](*ends(recent))\n": "runs[(n + 1) % len(maps)](*ends(recent))\n",
        }),
        ("orbit_diagram", "_orbits.py", {"transient, values)": "transient + 1, values)"}),
        ("lyapunov", "_orbits.py", {
            "total += log_size": "total -= log_size",
            "total / steps": "total / (steps + transient)",
        }),
        ("fate", "_regions.py", {
            "return growth < 0": "return growth < 0.01",
            "np.minimum(np.minimum(y, worst), fittest)": "np.minimum(y, fittest)",
            "(gain(larger) < -MARGIN)": "(gain(now) < -MARGIN)",
            "gain(low) - loss > MARGIN": "gain(low) + loss > MARGIN",
        }),
        ("cycles", "_cycles.py", {
            "-1 < self.multiplier < 1": "self.multiplier < 1",
            "first = min(turns": "first = max(turns",
        }),
        ("cycles", "_search.py", {
            "product *= slope": "product *= -slope",
            "turn[:phase]) * period": "turn[:phase]) * (period + 1)",
            "points[self.seasons : -1": "points[self.seasons + 1 : -1",
        }),
        ("certify", "certify.py", {"for orbit in orbits]": "for orbit in orbits[1:]]"}),
        ("equilibria", "_stability.py", {"1, interval)": "1, interval)[1:]"}),
        ("characteristic", "_stability.py", {
            "coefficients[-1] -= oldest": "coefficients[-1] += oldest",
            "coefficients[1] -= newest": "coefficients[2] -= newest",
        }),
        ("schur_cohn", "_stability.py", {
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


def first_failure(mutation: Mutation | None) -> str | None:
    """Where strict nbval first fails on the chapters, or None if they all pass."""
    with tempfile.TemporaryDirectory() as folder:
        library = shutil.copytree(ROOT / "lib" / "allee", Path(folder) / "allee")
        chapters = claims.chapters()
        if mutation:
            (library / mutation.file).write_text(mutated(mutation), "utf-8")
            chapters.sort(key=lambda page: -page.read_text("utf-8").count(mutation.subject))
        command = check.nbval(*(page.with_suffix(".ipynb") for page in chapters))
        result = subprocess.run(
            [*command, "-x", "--tb=no", "--noconftest", "--nbval-cell-timeout=120"],
            cwd=ROOT,
            env={**os.environ, "PYTHONPATH": folder},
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
