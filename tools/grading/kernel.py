"""Runs inside a student's kernel, and keeps the tests apart from the student's names.

It is copied to the kernel as a module of its own, so it imports nothing from `tools`.
"""

import copy
import sys
import traceback
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TextIO

import numpy as np
import psutil
from IPython.core.getipython import get_ipython
from IPython.core.interactiveshell import InteractiveShell

INSTALLERS = ("pip", "pip3", "uv", "conda", "mamba", "micromamba")
NO_INSTALL = "Nothing is installed during marking."
MOST_CHARACTERS = 5000  # that one cell may print
MOST_MEMORY = 2 * 2**30  # as on Binder
_SPARE_MEMORY = 2**28  # that each cell has, even if an earlier one filled the rest


class Tests:
    """The tests' own namespace: the set-up as we wrote it, and the functions that they ask for."""

    def __init__(self, setup: str, asked: Iterable[str], theirs: dict[str, object]) -> None:
        self._theirs = theirs
        self._their_errors = np.geterr()
        self._ours: dict[str, object] = {"__name__": "tests"}
        exec(compile(setup, "<setup>", "exec"), self._ours)
        self._ours |= {name: self._stand_in(name) for name in asked}

    def _stand_in(self, name: str) -> Callable[..., object]:
        def call(*arguments: object, **options: object) -> object:
            if not callable(function := self._theirs.get(name)):
                raise NameError(f"there is no function called {name}")
            with np.errstate(**self._their_errors):
                # Copies, since their function may change a list that the test goes on to use.
                return function(*copy.deepcopy(arguments), **copy.deepcopy(options))

        return call

    def run(self, test: str) -> None:
        self._their_errors = np.geterr()
        with np.errstate(all="ignore"):
            exec(compile(test, "<test>", "exec"), self._ours)


_tests: Tests
_streams = (sys.stdout, sys.stderr)


def start(setup: str, asked: list[str]) -> None:
    global _tests
    shell = get_ipython()
    assert shell is not None
    shell.run_line_magic("xmode", "Minimal")
    for installer in INSTALLERS:
        shell.register_magic_function(lambda line: print(NO_INSTALL), magic_name=installer)
    shell.events.register("pre_run_cell", _limit_printing)
    if sys.platform == "linux":
        shell.events.register("pre_run_cell", _limit_memory)
        shell.set_custom_exc((MemoryError,), _free_memory)
    _tests = Tests(setup, asked, shell.user_ns)


def run(test: str) -> None:
    try:
        _tests.run(test)
    except MemoryError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        if theirs := [frame for frame in frames if "ipykernel_" in frame.filename]:
            print(f"In {theirs[-1].name}: {theirs[-1].line}")
        raise


def _allow_memory(size: int) -> None:
    import resource

    hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
    resource.setrlimit(resource.RLIMIT_DATA, (size if hard < 0 else min(size, hard), hard))


def _limit_memory(info: object) -> None:
    traceback.clear_frames(getattr(sys, "last_traceback", None))  # a cell that ran out of time
    used = psutil.Process().memory_info().data
    _allow_memory(min(max(MOST_MEMORY, used + _SPARE_MEMORY), 2 * MOST_MEMORY))


def _free_memory(shell: InteractiveShell, *error: Any, **options: object) -> None:
    """An error's frames would keep all that filled the memory."""
    traceback.clear_frames(error[2])
    _allow_memory(2 * MOST_MEMORY + _SPARE_MEMORY)
    shell.showtraceback(error, exception_only=True)


def _limit_printing(info: object) -> None:
    """Give the next cell its allowance. A flood of messages would crowd out its result."""
    left = MOST_CHARACTERS

    def limited(stream: TextIO, text: str) -> int:
        nonlocal left
        if left > 0:
            type(stream).write(stream, text if len(text) < left else f"{text[:left]}\n[and more]\n")
            left -= len(text)
        return len(text)

    for stream in _streams:
        stream.write = partial(limited, stream)  # type: ignore[method-assign]
