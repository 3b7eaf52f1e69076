"""Exact solvers for the pooling problem, and a harness that decides the growth of any program.

>>> import poolbench as pb
>>> network = pb.generate("anchored", m=3, n=8, q=3, seed=1)
>>> pb.solve(network).status
'optimal'
>>> pb.fit(range(4, 20), [2**n for n in range(4, 20)]).verdict
'exponential'

docs/python.md is the manual.
"""

from ._answers import Binding, CellCount, Clash, Explanation, Flow, Jump, Proved, Route, Solution, Unused
from ._errors import FileError, MissingFileError, PoolbenchWarning
from ._experiments import probe, sweep
from ._growth import Compliance, Estimate, Fit, fit
from ._native import VERSION as __version__
from ._network import Network, export, generate, read
from ._results import Results, Row
from ._solving import count_cells, solve, verify

__all__ = [
    "Binding",
    "CellCount",
    "Clash",
    "Compliance",
    "Estimate",
    "Explanation",
    "FileError",
    "Fit",
    "Flow",
    "Jump",
    "MissingFileError",
    "Network",
    "PoolbenchWarning",
    "Proved",
    "Results",
    "Route",
    "Row",
    "Solution",
    "Unused",
    "__version__",
    "count_cells",
    "export",
    "fit",
    "generate",
    "probe",
    "read",
    "solve",
    "sweep",
    "verify",
]
