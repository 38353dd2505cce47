import numpy as np
import pytest
from support import VARIANTS, lp, optimum, scattered, solved_by_pulp, tiny, without_rows

import hvrp
from hvrp.api.bounds import usable_formulations
from hvrp.model.catalogue import FAMILIES, STAGES


def families_of(formulation, sizes):
    return [
        family.with_sizes(sizes) if family.sizes else family
        for family in FAMILIES
        if formulation in family.formulations
    ]


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_integer_programs_meet_brute_force_bare_and_with_every_family(seed, variant):
    instance = tiny(seed, variant)
    for formulation in usable_formulations(instance):
        for families in ([], families_of(formulation, range(1, 6))):
            problem = hvrp.build_problem(
                instance, formulation, "base", families=families, integer=True
            )
            assert solved_by_pulp(problem) == pytest.approx(optimum(instance)), formulation


@pytest.mark.parametrize("seed", range(4))
def test_counts_hold_in_the_formulations_without_typed_arcs(seed):
    source = tiny(seed, "hvrp")
    fleet = [hvrp.VehicleType(t.capacity, t.fixed_cost, 1.5, t.count) for t in source.vehicle_types]
    instance = hvrp.Instance(source.demands, source.distances, fleet)
    for formulation in (1, 2):
        families = families_of(formulation, range(1, 6))
        problem = hvrp.build_problem(instance, formulation, "base", families=families, integer=True)
        assert solved_by_pulp(problem) == pytest.approx(optimum(instance))


@pytest.mark.parametrize("seed", range(12))
def test_theorems_1_3_and_4(seed):
    value = {f: lp(tiny(seed, customers=7), f) for f in range(1, 7)}
    for weaker, stronger in ((1, 2), (2, 3), (3, 4), (5, 6), (4, 6), (3, 5)):
        assert value[weaker] <= value[stronger] + 1e-6
    assert value[6] <= optimum(tiny(seed, customers=7)) + 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_proposition_1(seed):
    instance = scattered(seed, 8, fleet=((60, 1000), (90, 2000)))
    problem = hvrp.build_problem(instance, 1, "base")
    first = solved_by_pulp(problem)
    assert all(v.value() == 0 for v in problem.variables() if v.name.startswith("a_"))
    assert [lp(instance, f) for f in (2, 3, 4)] == pytest.approx([first] * 3)


@pytest.mark.parametrize(
    ("formulation", "multistar", "flows"), [(6, 33, (49, 50, 51)), (5, 32, (46, 47, 48))]
)
@pytest.mark.parametrize("seed", range(6))
def test_lemmas_3_and_4(seed, formulation, multistar, flows):
    instance = tiny(seed, customers=6)
    full = hvrp.build_problem(instance, formulation, "base", families=[f"{multistar}:1,2,3,4,5,6"])
    assert solved_by_pulp(without_rows(full, *flows)) == pytest.approx(lp(instance, formulation))


def test_sizes_are_those_that_the_paper_states():
    instance = hvrp.read_instance("golden03")
    q, Q, n = instance.demands, [t.capacity for t in instance.vehicle_types], 20
    pairs = [q[i] + q[j] for i in range(n + 1) for j in range(1, n + 1) if i != j]
    A, AK = sum(load <= max(Q) for load in pairs), sum(load <= c for load in pairs for c in Q)
    NK, K = sum(demand <= c for demand in q[1:] for c in Q), len(Q)
    binary_continuous_rows = {
        1: (A + NK, n, A + 3 * n + 1),
        2: (A + 2 * NK, n, A + 4 * n + 1),
        3: (AK + 2 * NK, n, 2 * n + K + A + 2 * NK),
        4: (AK + 2 * NK, NK, AK + 3 * NK + K + n),
        5: (AK + 2 * NK, A, 2 * (A + n + NK) + K),
        6: (AK + 2 * NK, AK, n + K + 2 * AK + 3 * NK),
    }
    for formulation, (binary, continuous, rows) in binary_continuous_rows.items():
        problem = hvrp.build_problem(instance, formulation, "base", integer=True)
        kinds = [variable.isBinary() for variable in problem.variables()]
        assert (sum(kinds), kinds.count(False), problem.numConstraints()) == (
            binary,
            continuous,
            rows,
        )
        result = hvrp.bound(instance, formulation, "base", solver="highs")
        assert (result.columns, result.rows) == (binary + continuous, rows)


@pytest.mark.parametrize("formulation", range(1, 7))
@pytest.mark.parametrize("stage", STAGES)
def test_fast_equals_literal_on_both_solvers(formulation, stage):
    instance = scattered(formulation, 14)
    expected = solved_by_pulp(hvrp.build_problem(instance, formulation, stage))
    for solver in ("cbc", "highs"):
        for literal in (False, True):
            value = lp(instance, formulation, stage, solver=solver, literal=literal)
            assert value == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_fast_equals_literal_for_each_family_alone(family):
    """Sets of 3 or 4 without the smaller ones can be violated while they are not connected."""
    for seed, size in ((0, 3), (1, 4), (2, 2)):
        chosen = [family.with_sizes([size]) if family.sizes else family]
        case = (scattered(seed, 11), family.formulations[0], "base", chosen)
        assert lp(*case) == pytest.approx(lp(*case, literal=True), rel=1e-6)


@pytest.mark.parametrize(("loads", "costs"), [(1e-3, 1), (1e6, 1), (1, 1e7), (1, 1e-6)])
@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_units_do_not_matter(loads, costs, solver):
    plain = scattered(5, 12)
    fleet = [
        hvrp.VehicleType(t.capacity * loads, t.fixed_cost * costs) for t in plain.vehicle_types
    ]
    scaled = hvrp.Instance(plain.demands * loads, plain.distances * costs, fleet)
    for formulation in range(1, 7):
        expected = lp(plain, formulation, "lifted") * costs
        assert lp(scaled, formulation, "lifted", solver=solver) == pytest.approx(expected, rel=1e-6)


def test_a_family_that_does_not_fit_names_those_that_take_it():
    with pytest.raises(
        hvrp.InputError, match=r"HVRP1 cannot take .*\(28\).*HVRP3, HVRP4, HVRP5, HVRP6 can"
    ):
        hvrp.bound(tiny(0), 1, families=[28])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"families": [37]}, "unknown family 37; choose from"),
        ({"families": ["24:2"]}, "takes no sizes"),
        ({"families": ["27:two"]}, "write the set sizes"),
        ({"families": ["27:0"]}, "at least 1"),
        ({"stage": "last"}, "choose from base, covering"),
        ({"formulation": 7}, "unknown formulation"),
        ({"solver": "cplex"}, "choose from cbc, highs"),
        ({"time_limit": 0}, "positive"),
        ({"method": "cuts", "literal": True}, "does not go with"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(hvrp.InputError, match=message):
        hvrp.bound(tiny(0), **options)


@pytest.mark.parametrize("formulation", [1, 2])
def test_untyped_arcs_refuse_unit_costs(formulation):
    with pytest.raises(hvrp.InputError, match="cannot take unit costs that differ"):
        hvrp.bound(hvrp.read_instance("golden13", variant="fsmfd"), formulation)


def test_a_model_too_large_to_list_is_refused():
    with pytest.raises(hvrp.InputError, match="limit of"):
        hvrp.build_problem(scattered(0, 300), 6)


def test_a_family_of_ones_own_over_sets_is_tried_on_every_set():
    def apart(m, S):
        return S.entering.total() >= np.where(S.contains[:, 1] & S.contains[:, 9], 2, 0)

    case = (scattered(3, 10), 4, "base", [hvrp.Family("apart", apart, sizes=[4])])
    assert lp(*case) == pytest.approx(lp(*case, literal=True))
    assert lp(*case) > lp(*case[:3]) + 0.01
