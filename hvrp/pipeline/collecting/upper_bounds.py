"""What is known of an instance besides its LPs. Routes count only once we have checked them."""

from hvrp.formats.solution_file import read_solution
from hvrp.pipeline.config import Config
from hvrp.pipeline.config.instances import InstanceEntry
from hvrp.pipeline.jobs.bounds import upper_bound_job
from hvrp.problem.results import Solution
from hvrp.problem.routes import check
from hvrp.reporting.study import Facts
from hvrp.runtime.errors import InputError, file_error


def facts_about(config: Config, entry: InstanceEntry, notes: list[str]) -> Facts:
    """Routes that cannot serve get a note, and leave the instance as it would be without them."""
    if entry.shape is None:
        return Facts(None, None, None)
    facts = Facts(entry.shape.customers, entry.shape.types, entry.shape.upper_bound)
    if not entry.upper_bound_from:
        return facts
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
