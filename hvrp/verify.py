"""Check a certificate of an LP lower bound, in exact arithmetic: python verify.py FILE.json...

The rows come from H. Yaman, "Formulations and valid inequalities for the heterogeneous vehicle
routing problem" (2006), and keep its numbers and letters, but types count from 0: Q_1 is Q[0].
A certificate only names rows and gives their multipliers. Every solution satisfies every row, so
the cost minus the weighted rows, minimised over the variables' ranges, is a lower bound.

This file needs only the standard library, and shares no code with the model that it checks.
"""

import json
import sys
from collections.abc import Callable, Iterable
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from itertools import permutations
from math import floor, gcd, isqrt, lcm
from pathlib import Path
from typing import Any, NamedTuple

FORMAT_VERSION = 1
ROOT_PRECISION = 10**30
MAX_DIGITS = 400  # Of a number and of its exponent: room for any double, and none for a stall.

IN_X = {2, 3, 4, 5, 6, 23, 24, "count", 26, 30, 34, 38, 39}
IN_Y = {10, 14, 15, 16, 23, 24, "count", 25, 27, 28, 29, 31, 32, 33, 35, 36}
TAKES = {
    1: IN_X | {7, 40},
    2: IN_X | {10, 11, 25, 41},
    3: IN_Y | {11, 17, 18, 42, 43},
    4: IN_Y | {20, 21, 22, 44, 45},
    5: IN_Y | {46, 47, 48},
    6: IN_Y | {49, 50, 51},
}


class Rejected(Exception):
    """The certificate does not prove its claim."""


class Malformed(Rejected):
    """The text is no certificate."""


class Verdict(NamedTuple):
    name: str
    formulation: int
    claimed: Fraction
    proved: Fraction
    rows: int


# Reading


def parse(text: str) -> Any:
    def exact(token: str) -> Fraction | int:
        if token in ("NaN", "Infinity", "-Infinity"):
            raise Malformed(f"{token} is not a number")
        if len(token) > MAX_DIGITS or abs(int(token.lower().partition("e")[2] or 0)) > MAX_DIGITS:
            raise Malformed(f"the number {token[:30]} is too long, too large or too small")
        return int(token) if token.lstrip("-").isdigit() else Fraction(token)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = {}
        for key, value in pairs:
            if key in found:
                raise Malformed(f"the key {key!a} is repeated")
            found[key] = value
        return found

    try:
        return json.loads(
            text, parse_int=exact, parse_float=exact, parse_constant=exact, object_pairs_hook=unique
        )
    except json.JSONDecodeError as error:
        raise Malformed(f"line {error.lineno}: not JSON: {error.msg}") from None
    except RecursionError:
        raise Malformed("the JSON is nested too deeply") from None


def fields(value: Any, what: str, keys: str) -> list[Any]:
    if not isinstance(value, dict):
        raise Malformed(f"{what} must be an object")
    if odd := value.keys() ^ keys.split():
        key = min(odd)
        raise Malformed(f"{what} {'has the unknown' if key in value else 'lacks the'} key {key!a}")
    return [value[key] for key in keys.split()]


def items(value: Any, what: str, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or length not in (None, len(value)):
        raise Malformed(f"{what} must be a list" + (f" of length {length}" if length else ""))
    return value


def number(value: Any, what: str, signed: bool = False) -> Fraction:
    if type(value) not in (int, Fraction) or (not signed and value < 0):
        raise Malformed(f"{what} must be a {'' if signed else 'nonnegative '}number")
    return Fraction(value)


def whole(value: Any, what: str) -> int:
    if type(value) not in (int, Fraction) or value.denominator != 1:
        raise Malformed(f"{what} must be a whole number")
    return int(value)


def ceil(top: Fraction | int, bottom: int) -> int:
    return -(-top // bottom)


ROOTS: dict[str, Callable[[Fraction], Fraction]] = {
    "none": lambda square: Fraction(isqrt(floor(square * ROOT_PRECISION**2)), ROOT_PRECISION),
    "nearest": lambda square: Fraction((isqrt(floor(4 * square)) + 1) // 2),
    "up": lambda square: Fraction(isqrt(ceil(square, 1) - 1) + 1 if square else 0),
    "down": lambda square: Fraction(isqrt(floor(square))),
}


def read_distances(geometry: list[Any], nodes: int) -> list[list[Any]]:
    """The matrix of distances: Fractions, and None for a forbidden arc."""
    if len(geometry) == 1:
        matrix = items(geometry[0], "distances", nodes)
        rows = [items(row, "a row of distances", nodes) for row in matrix]
        return [[None if d is None else number(d, "a distance") for d in row] for row in rows]
    points, rounding, scale = geometry
    if rounding not in list(ROOTS):
        raise Malformed(f"rounding must be one of {', '.join(ROOTS)}")
    scale = number(scale, "distance_scale")
    points = [
        [scale * number(value, "a coordinate", signed=True) for value in items(point, "a point", 2)]
        for point in items(points, "coordinates", nodes)
    ]
    return [[ROOTS[rounding]((x - s) ** 2 + (y - t) ** 2) for s, t in points] for x, y in points]


# Preprocessing (Section 2)


class Vehicle(NamedTuple):
    capacity: int
    fixed: Fraction
    unit: Fraction
    limit: int | None


def read_loads(demands: list[Any], types: Any) -> tuple[list[int], list[Vehicle]]:
    """Step 0: whole demands, and the types in the same units."""
    loads = [number(demand, "a demand") for demand in demands]
    if len(loads) < 2 or loads[0] != 0:
        raise Malformed("demands must hold the depot's 0 and at least one customer")
    powers = [10**p for p in range(7) if all((load * 10**p).denominator == 1 for load in loads)]
    if not powers:
        raise Malformed("a demand has more than six decimals")
    fleet = []
    for entry in items(types, "vehicle_types"):
        size, fixed, unit, count = fields(entry, "a type", "capacity fixed_cost unit_cost count")
        capacity = floor(number(size, "capacity") * powers[0])
        limit = len(loads) if count is None else whole(number(count, "count"), "count")
        costs = number(fixed, "fixed_cost"), number(unit, "unit_cost")
        fleet.append(Vehicle(capacity, *costs, limit if limit < len(loads) - 1 else None))
    return [int(load * powers[0]) for load in loads], fleet


def useful_types(q: list[int], fleet: list[Vehicle]) -> tuple[list[int], list[Vehicle]]:
    """Steps 1 to 3, which also make the demands positive."""
    fleet = [t for t in fleet if t.limit != 0 and t.capacity >= min(q[1:])]
    divisor, zeros = gcd(*q) or 1, q[1:].count(0)
    unit = zeros + 1 if zeros else divisor
    fleet = [t._replace(capacity=min(t.capacity, sum(q)) // divisor * unit + zeros) for t in fleet]
    q = [0, *(load // divisor * unit or 1 for load in q[1:])]
    kept: list[Vehicle] = []
    for t in sorted(fleet, key=lambda t: (-t.capacity, t.fixed, t.unit, t.limit is not None)):
        if not any(s.limit is None and s.fixed <= t.fixed and s.unit <= t.unit for s in kept):
            kept.append(t)
    if not kept or kept[0].capacity < max(q):
        raise Rejected("the instance has no solution: a customer fits in no vehicle")
    return q, kept


class Problem:
    """What preprocessing leaves of an instance, in the paper's letters."""

    def __init__(self, instance: Any) -> None:
        keys = "name demands vehicle_types fixed_cost_weight distance_weight "
        has_matrix = isinstance(instance, dict) and "distances" in instance
        keys += "distances" if has_matrix else "coordinates rounding distance_scale"
        self.name, demands, types, w_fixed, w_unit, *geometry = fields(instance, "instance", keys)
        if not isinstance(self.name, str):
            raise Malformed("name must be a string")
        w_fixed, w_unit = number(w_fixed, "fixed_cost_weight"), number(w_unit, "distance_weight")
        q, fleet = read_loads(items(demands, "demands"), types)
        d = read_distances(geometry, len(q))
        q, fleet = useful_types(q, fleet)
        self.fleet = [t._replace(fixed=w_fixed * t.fixed, unit=w_unit * t.unit) for t in fleet]
        self.Q = Q = [t.capacity for t in self.fleet]

        # Step 4. The least of rounded-down costs is below the true cost of a trip of any type.
        self.lone_cost, nodes = Fraction(0), [0]
        for i in range(1, len(q)):
            lone = all(q[i] + q[j] > Q[0] for j in range(1, len(q)) if j != i)
            if lone and d[0][i] is not None and d[i][0] is not None:
                cost, limited = min(
                    (t.fixed + t.unit * (d[0][i] + d[i][0]), t.limit is not None)
                    for t in self.fleet
                    if q[i] <= t.capacity
                )
                if not limited:
                    self.lone_cost += cost
                    continue
            nodes.append(i)

        self.q = q = [q[i] for i in nodes]
        self.d = [[d[i][j] for j in nodes] for i in nodes]
        self.N, self.types = range(1, len(q)), range(len(Q))
        allowed = [(i, j) for i, j in permutations(range(len(q)), 2) if self.d[i][j] is not None]
        self.A = {(i, j) for i, j in allowed if j and q[i] + q[j] <= Q[0]}
        self.AK = {(i, j, k) for i, j in self.A for k in self.types if q[i] + q[j] <= Q[k]}

    def K(self, i: int, j: int = 0) -> list[int]:
        """K_i, or K_ij."""
        return [k for k in self.types if self.q[i] + self.q[j] <= self.Q[k]]

    def fitting(self, k: int) -> list[int]:
        return [i for i in self.N if self.q[i] <= self.Q[k]]

    def before(self, i: int, k: int = 0) -> list[int]:
        """The j with (j, i, k) in AK. The largest type has all of A."""
        return [j for j in (0, *self.N) if (j, i, k) in self.AK]

    def after(self, i: int, k: int = 0) -> list[int]:
        return [j for j in self.N if (i, j, k) in self.AK]

    def cost_and_upper_bound(self, letter: str, at: tuple[int, ...]) -> tuple[Fraction | int, int]:
        if letter in "buv":
            return 0, 1 if letter == "b" else self.Q[0]
        distance = self.d[at[0]][0 if letter == "a" else at[1]]
        if distance is None:
            return 0, 0
        if letter in "fg":
            return 0, self.Q[0]
        vehicle = self.fleet[0 if letter == "x" else at[-1]]
        travel = vehicle.unit * distance
        return vehicle.fixed + travel if letter == "a" else travel, 1


# The rows (Sections 3 and 4)

Variable = tuple[str, tuple[int, ...]]
ONE: Variable = ("1", ())


class Sum:
    """A linear expression, so that a row can be written as it is printed."""

    def __init__(self, terms: list[tuple[Fraction | int, Variable]]) -> None:
        self.terms = terms

    def __add__(self, other: "Sum | int") -> "Sum":
        return Sum(self.terms + (other.terms if isinstance(other, Sum) else [(other, ONE)]))

    def __rmul__(self, factor: Fraction | int) -> "Sum":
        return Sum([(factor * coefficient, variable) for coefficient, variable in self.terms])

    def __sub__(self, other: "Sum | int") -> "Sum":
        return self + -1 * other

    def __rsub__(self, other: int) -> "Sum":
        return -1 * self + other


Row = tuple[Sum, str, Sum | int]


def total(parts: Iterable[Sum]) -> Sum:
    return Sum([term for part in parts for term in part.terms])


def variables(letter: str) -> Callable[..., Sum]:
    return lambda *at: Sum([(1, (letter, at))])


a, b, x, y, u, v, f, g = map(variables, "abxyuvfg")


def ab(i: int, k: int) -> Sum:
    return a(i, k) + b(i, k)


def plain_row(p: Problem, equation: int | str, subscripts: list[int]) -> Row | None:
    """A row that is not over a set. Each guard is the row's index set; outside it, None."""
    q, Q, N, A, AK, K, before, after = p.q, p.Q, p.N, p.A, p.AK, p.K, p.before, p.after
    match equation, subscripts:
        case 2, []:
            return total(x(0, j) for j in N), "=", total(a(i, k) for i in N for k in K(i))
        case 3, [i] if i in N:
            return total(x(j, i) for j in before(i)), "=", 1
        case 4, [i] if i in N:
            return total(x(i, j) for j in after(i)), "=", 1 - total(a(i, k) for k in K(i))
        case 5 | 39, [i, j] if i and (i, j) in A:
            right = u(i) + q[j] - Q[0] * (1 - x(i, j))
            return u(j), ">=", right if equation == 5 else right + (Q[0] - q[i] - q[j]) * x(j, i)
        case 38, [i, j, t] if i and (i, j) in A and t in K(i):
            chosen = [k for k in K(i) if k <= t or k not in K(i, j)]
            least = min(Q[k] for k in chosen if k in K(i, j))
            right = u(i) + q[j] - Q[0] * (1 - x(i, j)) + (least - q[i] - q[j]) * x(j, i)
            return u(j), ">=", right + total((Q[0] - Q[k]) * a(i, k) for k in chosen)
        case 6, [i] if i in N:
            return u(i), ">=", total(q[j] * x(j, i) for j in before(i)) + q[i]
        case 7 | 40, [i] if i in N:
            right = total(Q[k] * a(i, k) for k in K(i)) + Q[0] * (1 - total(a(i, k) for k in K(i)))
            if equation == 40:
                room = min(Q[0] - max((q[j] for j in after(i)), default=0), *(Q[k] for k in K(i)))
                right -= total(q[j] * x(i, j) for j in after(i)) + (room - q[i]) * x(0, i)
            return u(i), "<=", right
        case 10, [i] if i in N:
            return total(ab(i, k) for k in K(i)), "=", 1
        case 11 | 41 | 43, [i] if i in N:
            right = total(Q[k] * ab(i, k) for k in K(i))
            if equation == 41:
                room = min([Q[k] - q[j] for j in after(i) for k in K(i, j)] + [Q[k] for k in K(i)])
                right -= total(q[j] * x(i, j) for j in after(i)) + (room - q[i]) * x(0, i)
            if equation == 43:
                right -= total(lifting(p, i, k) for k in K(i))
            return u(i), "<=", right
        case 14, [k] if k in p.types:
            return total(y(0, j, k) for j in after(0, k)), "=", total(a(i, k) for i in p.fitting(k))
        case 15, [i, k] if i in N and k in K(i):
            return total(y(j, i, k) for j in before(i, k)), "=", ab(i, k)
        case 16, [i, k] if i in N and k in K(i):
            return total(y(i, j, k) for j in after(i, k)), "=", b(i, k)
        case 17 | 42, [i, j] if i and (i, j) in A:
            right = u(i) + q[j] - total(Q[k] * ab(i, k) for k in K(i))
            right += total(Q[k] * y(i, j, k) for k in K(i, j))
            if equation == 42:
                right += total((Q[k] - q[i] - q[j]) * y(j, i, k) for k in K(j, i))
            return u(j), ">=", right
        case 18, [i] if i in N:
            return u(i), ">=", total(q[j] * y(j, i, k) for k in K(i) for j in before(i, k)) + q[i]
        case 20 | 44, [i, j, k] if i and (i, j, k) in AK:
            right = v(i, k) + q[j] * ab(j, k) - Q[k] * (ab(i, k) - y(i, j, k))
            if equation == 44:
                right += (Q[k] - q[i] - q[j]) * y(j, i, k)
            return v(j, k), ">=", right
        case 21, [i, k] if i in N and k in K(i):
            return v(i, k), ">=", q[i] * ab(i, k) + total(q[j] * y(j, i, k) for j in before(i, k))
        case 22, [i, k] if i in N and k in K(i):
            return v(i, k), "<=", Q[k] * ab(i, k)
        case 45, [i, k] if i in N and k in K(i):
            return v(i, k), "<=", Q[k] * ab(i, k) - lifting(p, i, k)
        case 23, []:
            return total(Q[k] * a(i, k) for i in N for k in K(i)), ">=", sum(q)
        case 24, [size] if size > 0:
            left = total(ceil(Q[k], size) * a(i, k) for i in N for k in K(i))
            return left, ">=", ceil(sum(q), size)
        case 25, [k] if k in p.types:
            left = Q[k] * total(a(i, k) for i in p.fitting(k))
            return left, ">=", total(q[i] * ab(i, k) for i in p.fitting(k))
        case "count", [k] if k in p.types and (limit := p.fleet[k].limit) is not None:
            return total(a(i, k) for i in p.fitting(k)), "<=", limit
        case 46, [i] if i in N:
            return total(f(j, i) for j in before(i)) - total(f(i, j) for j in after(i)), "=", q[i]
        case 47, [i, j] if (i, j) in A:
            return f(i, j), "<=", total((Q[k] - q[i]) * y(i, j, k) for k in K(i, j))
        case 48, [i, j] if (i, j) in A:
            return f(i, j), ">=", total(q[j] * y(i, j, k) for k in K(i, j))
        case 49, [i, k] if i in N and k in K(i):
            left = total(g(j, i, k) for j in before(i, k)) - total(g(i, j, k) for j in after(i, k))
            return left, "=", q[i] * ab(i, k)
        case 50, [i, j, k] if (i, j, k) in AK:
            return g(i, j, k), "<=", (Q[k] - q[i]) * y(i, j, k)
        case 51, [i, j, k] if (i, j, k) in AK:
            return g(i, j, k), ">=", q[j] * y(i, j, k)
    return None


def lifting(p: Problem, i: int, k: int) -> Sum:
    """What (45) takes off the right side of (22), and (43), for each type, off that of (11)."""
    room = p.Q[k] - p.q[i] - max((p.q[j] for j in p.after(i, k)), default=0)
    return total(p.q[j] * y(i, j, k) for j in p.after(i, k)) + room * y(0, i, k)


def set_row(p: Problem, equation: int | str, subscripts: list[int]) -> Row | None:
    """One of (26) to (36), or None outside its index set."""
    q, Q = p.q, p.Q
    by_type, in_x = equation in (28, 33, 36), equation in (26, 30, 34)
    members = subscripts[:-1] if by_type else subscripts
    S = set(members)
    if not S or len(S) < len(members) or any(i not in p.N for i in S):
        return None
    # A row in x reads like its twin in y, for the largest type alone.
    types = [subscripts[-1]] if by_type else [0] if in_x else p.types
    arc: Callable[..., Sum] = (lambda i, j, k: x(i, j)) if in_x else y
    if types[0] not in p.types:
        return None
    load = sum(q[i] for i in S)

    def inside(k: int) -> Sum:
        return total(arc(i, j, k) for i, j in permutations(S, 2) if (i, j, k) in p.AK)

    if equation in (26, 27, 28):
        if any(q[i] > Q[types[0]] for i in S):
            return None
        return total(map(inside, types)), "<=", len(S) - ceil(load, Q[types[0]])
    if equation == 29:
        if len(S) < 3 or load > Q[0]:
            return None
        factor = Fraction(len(S) - 1, len(S) - 2)
        return total((1 if load <= Q[k] else factor) * inside(k) for k in types), "<=", len(S) - 1

    left, right = [], []
    for k in types:
        entering = [(i, j) for j in S for i in p.before(j, k) if i not in S]
        leaving = [(i, j) for i in S for j in p.after(i, k) if j not in S]
        most = load + max((q[j] for _, j in leaving), default=0)
        for i, j in entering:
            room = Q[0 if equation == 31 else k] - q[i]
            left.append((min(room, most) if equation in (34, 35, 36) else room) * arc(i, j, k))
        right += [q[j] * arc(i, j, k) for i, j in leaving]
    served = total(q[j] * ab(j, types[0]) for j in S if types[0] in p.K(j)) if by_type else load
    return total(left), ">=", total(right) + served


def build_row(p: Problem, equation: int | str, subscripts: list[int]) -> Row | None:
    return (set_row if equation in range(26, 37) else plain_row)(p, equation, subscripts)


# The proof


NamedRow = tuple[int | str, list[int], Fraction]


def read_row(entry: Any, where: str) -> NamedRow:
    equation, subscripts, multiplier = fields(entry, where, "equation subscripts multiplier")
    return (
        equation if isinstance(equation, str) else whole(equation, f"{where}: equation"),
        [whole(s, f"{where}: a subscript") for s in items(subscripts, f"{where}: subscripts")],
        number(multiplier, f"{where}: multiplier", signed=True),
    )


def prove(p: Problem, formulation: int, rows: list[NamedRow]) -> Fraction:
    """The lower bound that these multipliers give."""
    if formulation <= 2 and len({t.unit for t in p.fleet}) > 1:
        raise Rejected(f"HVRP{formulation} cannot take types that differ in cost per distance")
    # Whole numbers add much faster than fractions, so the rows are summed `scale` times over.
    scale = lcm(*(multiplier.denominator for _, _, multiplier in rows))
    weighted: dict[Variable, Fraction | int] = {}
    for place, (equation, subscripts, multiplier) in enumerate(rows, 1):
        where = f"row {place}, ({equation!a}) at {subscripts}"
        if equation not in TAKES[formulation]:
            raise Rejected(f"{where}: HVRP{formulation} takes no such equation")
        if (row := build_row(p, equation, subscripts)) is None:
            raise Rejected(f"{where}: the subscripts are outside the equation's index set")
        left, sense, right = row
        weight = multiplier.numerator * (scale // multiplier.denominator)
        if (sense == ">=" and weight < 0) or (sense == "<=" and weight > 0):
            raise Rejected(f"{where}: the multiplier of a {sense} row must be {sense} 0")
        for coefficient, variable in (left - right).terms:
            weighted[variable] = weighted.get(variable, 0) + weight * coefficient

    proved = p.lone_cost - Fraction(weighted.pop(ONE, 0), scale)
    for variable, amount in weighted.items():
        if amount > 0:  # No cost is negative, so only then can the reduced cost be.
            cost, upper_bound = p.cost_and_upper_bound(*variable)
            if cost.numerator * scale < amount * cost.denominator:
                proved += (cost - Fraction(amount, scale)) * upper_bound
    return proved


def verify(text: str) -> Verdict:
    """Check the text of a certificate. Raise Rejected unless it proves its claim."""
    document = parse(text)
    # First, as a later format may have other keys.
    version = document.get("format_version", 1) if isinstance(document, dict) else 1
    if whole(version, "format_version") != FORMAT_VERSION:
        raise Malformed(f"format_version is {version}, and this checker reads {FORMAT_VERSION}")
    keys = "format_version instance formulation lower_bound rows"
    _, instance, formulation, claim, entries = fields(document, "the certificate", keys)
    if whole(formulation, "formulation") not in TAKES:
        raise Malformed("formulation must be 1 to 6")
    claimed = number(claim, "lower_bound", signed=True)
    rows = [read_row(row, f"row {place}") for place, row in enumerate(items(entries, "rows"), 1)]
    problem = Problem(instance)
    proved = prove(problem, formulation, rows)
    if claimed > proved:
        raise Rejected(f"the claim is {show(claimed - proved)} above the proved {show(proved)}")
    return Verdict(problem.name, int(formulation), claimed, proved, len(rows))


def show(value: Fraction) -> str:
    """Rounded down, so that a printed bound is proved too."""
    return f"{Context(15, ROUND_FLOOR).divide(value.numerator, value.denominator):g}"


def main(argv: list[str]) -> int:
    """Check each file. Return the worst of 0 (verified), 1 (rejected) and 2 (not a certificate)."""
    if not argv:
        print("usage: python verify.py FILE.json...", file=sys.stderr)
        return 2
    status = 0
    for path in argv:
        try:
            verdict = verify(Path(path).read_text(encoding="utf-8-sig"))
        except (OSError, UnicodeError, Malformed) as error:
            print(f"{path}: unreadable: {getattr(error, 'strerror', error)}", file=sys.stderr)
            status = 2
        except Rejected as error:
            print(f"{path}: rejected: {error}", file=sys.stderr)
            status = max(status, 1)
        else:
            claim = f"{verdict.name!a} costs at least {show(verdict.claimed)}"
            print(f"{path}: verified: {claim} (HVRP{verdict.formulation}, {verdict.rows} rows)")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
