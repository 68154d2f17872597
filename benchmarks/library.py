"""Time allee beside pynamicalsys and beside NumPy loops written by hand."""

import json
import subprocess
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import allee

from .jobs import FATE_STEPS, KEEP, RHOS, SIDE, STAGES, START, STEPS, TRANSIENT, seconds


def _settled(rho: Any) -> Any:
    x = np.full_like(rho, START)
    for _ in range(TRANSIENT):
        x = x * x * np.exp(rho - x)
    return x


def diagram_by_hand(rho: Any = RHOS) -> Any:
    x, kept = _settled(rho), np.empty((KEEP, len(rho)))
    for n in range(KEEP):
        kept[n] = x = x * x * np.exp(rho - x)
    return kept


def lyapunov_by_hand(rho: Any = RHOS) -> Any:
    x, total = _settled(rho), np.zeros_like(rho)
    with np.errstate(divide="ignore"):
        for _ in range(STEPS):
            fitness = x * np.exp(rho - x)
            total += np.log(np.abs((2 - x) * fitness))
            x = x * fitness
    return total / STEPS


def diagram(rho: Any = RHOS) -> Any:
    return allee.orbit_diagram(allee.LambdaRicker(2, rho), START, TRANSIENT, KEEP)


def lyapunov(rho: Any = RHOS) -> Any:
    return allee.lyapunov(allee.LambdaRicker(2, rho), START, TRANSIENT, STEPS)


def fate(side: Any = SIDE) -> Any:
    return allee.fate(allee.StageRicker(*STAGES), (side, side[:, None]), FATE_STEPS)


def megabytes(job: Callable[[], object]) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def report(rival_python: Path) -> None:
    calm = RHOS < 2.2  # in chaos two orders of multiplication part company
    np.testing.assert_allclose(diagram()[:, calm], diagram_by_hand()[:, calm], atol=1e-9)
    np.testing.assert_allclose(lyapunov()[calm], lyapunov_by_hand()[calm], atol=1e-6)
    rival = json.loads(subprocess.check_output([rival_python, "-m", "benchmarks.rival"]))
    print("| job | allee | pynamicalsys | times as fast | hand loop | times its time |")
    for job, by_hand in [(diagram, diagram_by_hand), (lyapunov, lyapunov_by_hand), (fate, None)]:
        ours, theirs = seconds(job), rival[job.__name__]
        loop = f"{1e3 * (t := seconds(by_hand)):.1f} ms | {ours / t:.2f}" if by_hand else " | "
        rival_cells = f"{theirs:.2f} s | {theirs / ours:.0f}"
        print(f"| {job.__name__} | {1e3 * ours:.1f} ms | {rival_cells} | {loop} |")

    print("\n| job | size | time | peak memory |")
    sizes: list[tuple[Callable[[Any], object], Any]] = [
        *((job, np.linspace(1, 3, n)) for job in (diagram, lyapunov) for n in (2000, 20000)),
        *((fate, np.linspace(0, 6, n)) for n in (500, 2000)),
    ]
    for run, values in sizes:
        sized = partial(run, values)
        time, memory = 1e3 * seconds(sized, 3), megabytes(sized)
        print(f"| {run.__name__} | {len(values):,} | {time:.0f} ms | {memory:.1f} MB |")

    proof = seconds(lambda: allee.certify.cycles(allee.ExtendedRicker(50, 0.5), 8, (0, 20)), 2)
    print(f"\ncertify.cycles, period 8: {proof:.2f} s")
