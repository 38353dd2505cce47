"""All that `import hvrp` offers."""

from hvrp.api.bounds import bound, compare
from hvrp.api.export import build_problem, write_model
from hvrp.api.solutions import solve
from hvrp.api.validation import validate
from hvrp.formats.questions import Answer, Question
from hvrp.formats.reader import read_instance
from hvrp.formats.solution_file import read_solution, write_solution
from hvrp.formats.vrplib_writer import write_instance
from hvrp.model.algebra import Rows
from hvrp.model.family import Family
from hvrp.model.formulation import Data, Formulation
from hvrp.model.point import Point
from hvrp.model.sets import Sets
from hvrp.model.variables import Model
from hvrp.problem.instance import Instance, VehicleType
from hvrp.problem.results import Bound, Solution
from hvrp.problem.routes import Check, Route, check
from hvrp.problem.summary import Summary, describe
from hvrp.runtime.errors import HvrpError, InputError, SolverError
from hvrp.runtime.version import __version__

__all__ = [
    "Answer",
    "Bound",
    "Check",
    "Data",
    "Family",
    "Formulation",
    "HvrpError",
    "InputError",
    "Instance",
    "Model",
    "Point",
    "Question",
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
    "validate",
    "write_instance",
    "write_model",
    "write_solution",
]
