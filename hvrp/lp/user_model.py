"""A user's PuLP problem as a `Model`, so that our loop solves it and our families apply to it."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hvrp.model.algebra import Columns, Entries, Expression, Index, Rows
from hvrp.model.formulation import Data, Formulation
from hvrp.model.guards import blaming, place_of
from hvrp.model.variables import Block, Model, example_problem
from hvrp.problem.preprocess import Reduced
from hvrp.runtime.arrays import Floats, distinct_rows
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.errors import InputError
from hvrp.runtime.machine import no_collection

PROBE_SECONDS = 20
INFINITE_ARCS = 'leave out the arcs whose d is infinite, or say cannot_take=["forbidden_arcs"]'


def model_of(
    problem: Reduced, formulation: Formulation, deadline: Deadline, *, split_loads: bool = False
) -> Model:
    if formulation.build is None:
        return Model(problem, formulation, split_loads=split_loads)
    return UserModel(problem, formulation, deadline)


def probed(formulation: Formulation, seconds: float | None = None) -> Formulation:
    """Build a user's formulation on a tiny instance, and return it with the variables it has."""
    if formulation.build is not None and formulation.variables:
        # A function that fails is left for its real call to report.
        with suppress(InputError, Stopped):
            deadline = Deadline(min(seconds or PROBE_SECONDS, PROBE_SECONDS))
            return UserModel(example_problem(3), formulation, deadline).definition
    return formulation


class UserModel(Model):
    """A model whose columns are the user's variables. The paper's a, b, x and y are their sums."""

    def __init__(self, problem: Reduced, formulation: Formulation, deadline: Deadline) -> None:
        from hvrp.lp.pulp_reader import Program, read_program

        build, source = formulation.build, formulation.source
        assert build is not None and source is not None
        self._set_up(problem, formulation)

        def built() -> Program:
            try:
                with (
                    blaming(place_of(build, source), f"formulation {formulation.name}: "),
                    no_collection(),
                ):
                    return read_program(build(Data.of(problem)), self.n + 1, len(self.Q))
            except InputError as error:
                speaks_of_infinity = re.search(r"\binf(inite|inity)?\b(?!\.py)", str(error))
                if "forbidden_arcs" in problem.features and speaks_of_infinity:
                    raise InputError(f"{error}; {INFINITE_ARCS}") from error
                raise

        self.program = program = deadline.call(built)
        self.column_count = len(program.costs)
        self.costs, self.constant = program.costs, program.constant
        columns, index = Columns(0, self.column_count), Index.of_size(self.column_count)
        self.blocks = [Block("its variables", index, columns, np.inf, False, False)]
        self.bounds = program.lowers, program.uppers
        self.is_integer = program.is_integer
        self._columns = Expression.of(columns, index)
        self.own_rows = self._rows()
        self.own_names = [each.name for each in program.written.variables]
        if program.arcs is None:
            self.definition = replace(formulation, variables="")
            return
        i, j, k = program.arcs.T
        # One element for each key of the user's y, whether or not a solution can use that arc.
        self.driven = self._sums(program.y, program.y_constants)
        self.travel = self.y = self.driven.sum_into(self.AK, i, j, k)
        self.a = self.driven.sum_into(self.NK, i * (j == 0), k)
        i, _, k = self.AK
        self.b = self.y.sum_into(self.NK, i, k)

    def _sums(self, entries: Entries, constants: Floats) -> Expression:
        terms = entries.value * self._columns.take(entries.column)
        return terms.sum_into(Index.of_size(len(constants)), entries.row) + constants

    def _rows(self) -> list[Rows]:
        """Group the user's rows by sense and magnitude, since each batch is scaled as a whole."""
        (row, column, value), senses = self.program.matrix, self.program.senses
        largest = np.ones(len(senses))
        np.maximum.at(largest, row, abs(value))
        kinds = np.column_stack([senses, np.log10(largest).astype(int)])
        batches = []
        for kind in distinct_rows(kinds) if len(kinds) else ():
            is_in = (kinds == kind).all(axis=1)
            kept = is_in[row]
            entries = Entries((np.cumsum(is_in) - 1)[row[kept]], column[kept], value[kept])
            batches.append(Rows(self._sums(entries, self.program.constants[is_in]), int(kind[0])))  # type: ignore[arg-type]
        return batches
