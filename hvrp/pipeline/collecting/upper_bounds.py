"""What is known of an instance besides its LPs. Routes count only once we have checked them."""

from hvrp.formats.cited import BEST_KNOWN
from hvrp.formats.solution_file import read_solution
from hvrp.pipeline.config import Config
from hvrp.pipeline.config.instances import InstanceEntry
from hvrp.pipeline.jobs.bounds import upper_bound_job
from hvrp.problem.results import Solution, exceeds
from hvrp.problem.routes import check
from hvrp.reporting.study import Facts
from hvrp.runtime.errors import InputError, file_error


def facts_about(config: Config, entry: InstanceEntry, notes: list[str]) -> Facts:
    """The upper bound is the number that the entry gives, or else the least that is known."""
    if entry.shape is None:
        return Facts(None, None, None)
    facts = Facts(entry.shape.customers, entry.shape.types, entry.shape.upper_bound)
    if entry.upper_bound_from:
        facts = _with_routes(facts, config, entry, notes)
    known = facts.upper_bound
    for number, (kind, source, figures) in enumerate(config.cited_for(entry), start=1):
        figure = figures.get(entry.name)
        if kind != BEST_KNOWN and exceeds(figure, known):
            notes.append(
                f"WARNING: {entry.name}: the lower bound {figure:.12g} cited from {source} is "
                f"above the cost {known:.12g}; it is wrong, or is for another variant or rounding."
            )
        is_least = figure is not None and figure < (facts.upper_bound or 2 * figure) - 0.005
        if kind == BEST_KNOWN and is_least and "upper_bound" not in entry.options:
            facts = facts._replace(upper_bound=figure, citation=number)
    return facts


def _with_routes(facts: Facts, config: Config, entry: InstanceEntry, notes: list[str]) -> Facts:
    """Routes that cannot serve get a note, and leave the instance as it would be without them."""
    instance = entry.read()
    try:
        if path := entry.solution_file:
            routes = read_solution(path, instance).routes
        else:
            job = upper_bound_job(config, entry.key)
            if not job.is_current():
                raise file_error(job.result, None, "the search has not finished")
            path, found = job.result, Solution.load(job.result)
            routes, facts = found.routes, facts._replace(bound_of_search=found.lower_bound)
            if not routes:
                raise file_error(path, None, "no routes were found; raise own.solve_time_limit")
        checked = check(instance, routes)
        if not checked.feasible:
            raise file_error(path, None, f"the solution is infeasible: {checked.violations[0]}")
    except InputError as error:
        notes.append(f"{entry.name} has no upper bound from routes: {error}")
        return facts
    return facts._replace(upper_bound=checked.cost or facts.upper_bound)
