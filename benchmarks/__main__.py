"""Run every benchmark. The one argument is a Python that has pynamicalsys."""

import platform
import sys
from pathlib import Path

import numpy as np

from . import explorers, library, notebooks

print(f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}\n")
library.report(Path(sys.argv[1]))
explorers.report()
notebooks.report()
