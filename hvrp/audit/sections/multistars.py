"""Section 3.2.3: the multistar inequalities."""

from hvrp.audit.claims import Claims, Finding, holds
from hvrp.audit.trials import dominates, equivalent, for_all_customers, valid

claim = Claims()


@claim("3.2.3", "(30) and (31)", "The multistar rows for capacity Q1 are valid.")
def multistar_rows() -> Finding:
    return holds(valid(30, 1), valid(31, 3))


@claim(
    "3.2.3",
    "Proposition 5",
    "(32) and (33) are valid. (32) improves (31), and (33) splits it by type.",
)
def proposition_5() -> Finding:
    return holds(valid(32, 3), valid(33, 3), dominates(32, 31, 3), dominates(33, 32, 3))


@claim("3.2.3", "(32) and (33) for S = N", "For S = N, (32) is (23), and (33) is (25).")
def for_every_customer() -> Finding:
    return holds(equivalent(32, 23, 3, for_all_customers), equivalent(33, 25, 3, for_all_customers))


@claim("3.2.3", "Proposition 6", "(34), (35) and (36) are valid.")
def proposition_6() -> Finding:
    return holds(valid(34, 1), valid(35, 3), valid(36, 3))


@claim("3.2.3", "(34) to (36) dominate", "They dominate (30), (32) and (33), in that order.")
def improved_multistars_dominate() -> Finding:
    return holds(dominates(34, 30, 1), dominates(35, 32, 3), dominates(36, 33, 3))
