"""The whole model, as the paper states it, as a PuLP problem or a file."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from hvrp.api.choices import Choice
from hvrp.lp.backend import joined
from hvrp.lp.user_model import UserModel
from hvrp.model.catalogue import DEFAULT_FORMULATION
from hvrp.model.family import Family
from hvrp.model.formulation import Formulation, Key
from hvrp.model.pools import check_can_list, pools_of
from hvrp.model.variables import Model
from hvrp.problem.instance import Instance
from hvrp.problem.preprocess import preprocess
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import InputError
from hvrp.runtime.files import replacing

if TYPE_CHECKING:
    from pulp import LpProblem

    from hvrp.lp.pulp_model import PulpModel

FILE_FORMATS = ("lp", "mps")


def build_problem(
    instance: Instance,
    formulation: Key | Formulation = DEFAULT_FORMULATION,
    stage: str | None = None,
    *,
    families: Iterable[str | int | Family] = (),
    integer: bool = False,
) -> LpProblem:
    """The preprocessed model with all its rows, as an LP relaxation or an integer program.

    Names follow the paper, as in `y_3_7_0` and `eq15_typed_enter_7_0`. Their subscripts count
    the nodes and types that preprocessing left, which `describe` lists. A formulation of
    your own keeps its names.

    Raises
    ------
    InputError
        As `bound` does, and for a model that is too large to write out or plainly infeasible.
    """
    from hvrp.lp.pulp_model import PulpModel

    choice = Choice.of(formulation, stage, families)
    if choice.separates:
        raise InputError("the rows for sets of any size cannot be written out; list the sizes")
    problem = preprocess(instance)
    if problem.obstacle:
        raise InputError(f"{instance.name} is infeasible: {problem.obstacle}")
    written = PulpModel(choice.formulation.title)
    if problem.customer_count:
        model = choice.model(problem, Deadline())
        pools = pools_of(model, choice.stated)[len(model.own_rows) :]
        check_can_list(pools)
        if isinstance(model, UserModel):
            written = PulpModel.of(model.program.written, integer=integer)
        else:
            _add_columns(written, model, integer)
        for pool in pools:
            for rows, names in pool.everything():
                senses = np.full(len(rows), rows.sense)
                written.add_rows(names, senses, rows.right_sides, joined(list(rows.entries())))
    if problem.lone_routes:
        written.add_constant("lone_customers", problem.lone_cost)
    return written.problem


def _add_columns(written: PulpModel, model: Model, integer: bool) -> None:
    for block in model.blocks:
        subscripts = zip(*(key.tolist() for key in block.index), strict=True)
        written.add_columns(
            ("_".join(map(str, (block.name, *each))) for each in subscripts),
            model.costs[block.span],
            np.full(len(block.index), 1.0 if block.is_binary else np.inf),
            integer=integer and block.is_binary,
        )


def write_model(problem: LpProblem, path: str | Path, file_format: str | None = None) -> None:
    """Write an LP or MPS file, chosen by the extension unless `file_format` says which."""
    from hvrp.lp.pulp_model import write

    chosen = file_format or Path(path).suffix.lower().lstrip(".")
    if chosen not in FILE_FORMATS:
        raise InputError(f"{path}: end the name in .lp or .mps, or give --format lp or mps")
    with replacing(Path(path)) as scratch:
        write(problem, scratch, chosen)
