"""The upper bound of an instance of the study. Routes count only once we have checked them."""

from hvrp.formats.solution_file import read_solution
from hvrp.pipeline.subjects import SOLVE, Subject
from hvrp.problem.results import Solution
from hvrp.problem.routes import check
from hvrp.runtime.errors import InputError, file_error


def upper_bound(subject: Subject, notes: list[str]) -> float | None:
    """Routes that cannot serve get a note, and leave the instance as it would be without them."""
    stated = subject.shape.upper_bound if subject.shape else None
    if not (subject.shape and subject.upper_bound_file):
        return stated
    try:
        return _cost_of_routes(subject, subject.upper_bound_file) or stated
    except InputError as error:
        notes.append(f"{subject.name} has no upper bound from routes: {error}")
        return stated


def _cost_of_routes(subject: Subject, path: str) -> float:
    instance = subject.read()
    if subject.upper_bound_from == SOLVE:
        routes = Solution.load(path).routes
        if not routes:
            raise file_error(path, None, "no routes were found; raise own.solve_time_limit")
    else:
        routes = read_solution(path, instance).routes
    checked = check(instance, routes)
    if not checked.feasible:
        raise file_error(path, None, f"the solution is infeasible: {checked.violations[0]}")
    return checked.cost
