"""Formulations, valid inequalities and bounds for the heterogeneous vehicle routing problem."""

from hvrp.bounds import bound, compare
from hvrp.errors import HvrpError, InputError, SolverError
from hvrp.export import build_problem, write_model
from hvrp.extensions.solve import Solution, solve
from hvrp.formats import read_instance
from hvrp.formats.solution_file import read_solution, write_solution
from hvrp.instance import Instance, VehicleType
from hvrp.model.algebra import Rows
from hvrp.model.family import Family
from hvrp.model.sets import Sets
from hvrp.model.variables import Model
from hvrp.result import Bound
from hvrp.solution import Check, Route, check
from hvrp.summary import Summary, describe
from hvrp.version import __version__

__all__ = [
    "Bound",
    "Check",
    "Family",
    "HvrpError",
    "InputError",
    "Instance",
    "Model",
    "Route",
    "Rows",
    "Sets",
    "Solution",
    "SolverError",
    "Summary",
    "VehicleType",
    "__version__",
    "bound",
    "build_problem",
    "check",
    "compare",
    "describe",
    "read_instance",
    "read_solution",
    "solve",
    "write_model",
    "write_solution",
]
