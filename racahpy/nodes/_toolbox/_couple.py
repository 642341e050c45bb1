"""Products of D, d or Y of equal angles as Clebsch-Gordan series."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from sympy import (
    Abs,
    Add,
    Basic,
    Dummy,
    Expr,
    I,
    MatrixBase,
    Mul,
    S,
    binomial,
    conjugate,
    exp,
    pi,
    sqrt,
)

from racahpy._limits import Limit
from racahpy.nodes._angular import SmallD, WignerD, Ylm
from racahpy.nodes._base import Node, as_expression
from racahpy.nodes._binder import RacahSum
from racahpy.nodes._coupling import ClebschGordan, ThreeJ
from racahpy.nodes._other_names import Unfolding
from racahpy.nodes._sympy_forms import from_sympy
from racahpy.nodes._toolbox._lookup import as_count, has_complex_angles
from racahpy.nodes._toolbox._tensor_products import harmonic_weight
from racahpy.nodes._toolbox._writing import sign

SERIES_TERMS = Limit("SERIES_TERMS", 100_000)

# A product, and the indices over which it is summed.
Term = tuple[Expr, tuple[Dummy, ...]]


class Rotation(NamedTuple):
    """A factor of a product, which equals weight * kind(j, *projections, *angles)."""

    factor: Expr
    weight: Expr
    kind: type[Node]
    j: Expr
    projections: tuple[Expr, ...]
    angles: tuple[Expr, ...]


def couple(expr: Any, depth: int | None = None) -> Any:
    """The expression with each product of D, d or Y of equal angles as a Clebsch-Gordan series.

    ``depth`` is the most couplings in one such product; by default they go on until one function
    is left. The series is written out if the momenta are numbers, and is a ``RacahSum`` if not.
    The square of d or D at beta = pi/2 becomes a sum of 3j symbols alone.

    >>> import racahpy as rp
    >>> beta = rp.angles("beta")
    >>> rp.couple(rp.SmallD(0.5, 0.5, 0.5, beta) * rp.SmallD(0.5, -0.5, -0.5, beta))
    SmallD(0, 0, 0, beta)/2 + SmallD(1, 0, 0, beta)/2
    """
    if depth is not None:
        depth = as_count(depth, "the depth")
    if isinstance(expr, MatrixBase):
        return expr.applyfunc(lambda x: couple(x, depth))
    if isinstance(expr, list | tuple):
        return [couple(x, depth) for x in expr]
    expr = from_sympy(expr if isinstance(expr, Basic) else as_expression(expr, "the expression"))
    return expr if depth == 0 else _walked(expr, depth)


def _rotates(expr: Basic) -> bool:
    return any(node.angle_count for node in expr.atoms(Node))


def _walked(expr: Basic, depth: int | None) -> Basic:
    if isinstance(expr, Node) or not _rotates(expr):
        return expr
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 1):
        terms = _multiplied_out(expr)
        if any(len(group) > 1 for product, _ in terms for group in _grouped(product)[1]):
            return _total([x for term in terms for x in _coupled(term, depth)])
    args = tuple(_walked(x, depth) for x in expr.args)
    return expr if args == expr.args else expr.func(*args)


def _times(first: Sequence[Term], second: Sequence[Term]) -> list[Term]:
    SERIES_TERMS.check(len(first) * len(second), "the number of terms of a series")
    counts = Counter((x * y, ours + theirs) for x, ours in first for y, theirs in second)
    return [(count * product, indices) for (product, indices), count in counts.items()]


def _multiplied_out(expr: Expr) -> list[Term]:
    """The terms of an expression, with every sum that holds a rotation function moved outside."""
    if not _rotates(expr):
        return [(expr, ())]
    if expr.is_Add:
        return [term for x in expr.args for term in _multiplied_out(x)]
    if isinstance(expr, RacahSum):
        fresh = {x: Dummy(x.name, **x._assumptions_orig) for x in expr.bound_symbols}
        terms = _multiplied_out(expr.function.xreplace(fresh))
        return [(product, (*fresh.values(), *indices)) for product, indices in terms]
    if isinstance(expr, Unfolding):
        return _multiplied_out(expr.unfold())
    if isinstance(expr, conjugate) and isinstance(expr.args[0], Unfolding):
        return _multiplied_out(conjugate(expr.args[0].unfold()))
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 1:
        SERIES_TERMS.check(expr.exp, "the power that is multiplied out")
        factors = [expr.base] * int(expr.exp)
        if isinstance(expr.base, Abs) and expr.exp.is_even:
            factors = [expr.base.args[0], conjugate(expr.base.args[0])] * int(expr.exp / 2)
    elif expr.is_Mul:
        factors = expr.args
    else:
        return [(expr, ())]
    terms = [(S.One, ())]
    for factor in factors:
        terms = _times(terms, _multiplied_out(factor))
    return terms


def _rotation(factor: Expr) -> Rotation | None:
    is_conjugated = isinstance(factor, conjugate)
    node = factor.args[0] if is_conjugated else factor
    if type(node) not in (SmallD, WignerD, Ylm):
        return None
    j, *projections = node.quantum_numbers
    weight = S.One
    if is_conjugated and has_complex_angles(node):
        return None
    if is_conjugated and type(node) is not SmallD:
        weight = sign(projections[0] - sum(projections[1:]))
        projections = [-x for x in projections]
    return Rotation(factor, weight, type(node), j, tuple(projections), node.angles)


def _as_wigner_d(own: Rotation, host: Rotation) -> Rotation | None:
    """A d or Y as a D of the host's angles, if it shares those that it has."""
    alpha, beta, gamma = host.angles
    if own.kind is SmallD and own.angles == (beta,):
        m, k = projections = own.projections
        weight = exp(I * (m * alpha + k * gamma))
    elif own.kind is Ylm and own.angles == (beta, alpha):
        projections = -own.projections[0], S.Zero
        weight = sign(own.projections[0]) * sqrt(2 * own.j + 1) / (2 * sqrt(pi))
    else:
        return None
    return Rotation(own.factor, own.weight * weight, WignerD, own.j, projections, host.angles)


def _grouped(product: Expr) -> tuple[list[Expr], list[list[Rotation]]]:
    """The other factors, and the rotation functions by their angles, numerical momenta first."""
    rest, rotations = [], []
    for factor in Mul.make_args(product):
        base, power = factor.as_base_exp()
        if power.is_Integer and power > 0 and (rotation := _rotation(base)):
            rotations += [rotation] * int(power)
        else:
            rest.append(factor)
    hosts = [x for x in rotations if x.kind is WignerD]
    groups = defaultdict(list)
    for own in sorted(rotations, key=lambda x: not x.j.is_number):
        own = next(filter(None, (_as_wigner_d(own, host) for host in hosts)), own)
        groups[own.kind, own.angles].append(own)
    return rest, list(groups.values())


def _coupled(term: Term, depth: int | None) -> list[Term]:
    rest, groups = _grouped(term[0])
    terms = [(Mul(*(_walked(x, depth) for x in rest)), term[1])]
    for group in groups:
        count = len(group) if depth is None else min(len(group), depth + 1)
        left = Mul(*(x.factor for x in group[count if count > 1 else 0 :]))
        terms = _times(terms, [(left, ())])
        if count > 1:
            terms = _times(terms, _right_angle_square(group[:count]) or _series(group[:count]))
    return terms


def _momenta(first: Expr, second: Expr, name: str) -> tuple[list[Expr], tuple[Dummy, ...]]:
    """All that two momenta couple to: numbers, or else one index, which is whole if an L."""
    if first.is_number and second.is_number:
        count = int(2 * min(first, second)) + 1
        SERIES_TERMS.check(count, "the number of terms of a series")
        return [first + second - n for n in range(count)], ()
    facts = {"integer": True} if name[0] == "L" else {}
    index = Dummy(name, rational=True, nonnegative=True, **facts)
    return [index], (index,)


def _series(group: Sequence[Rotation]) -> list[Term]:
    first, *others = group
    projections = first.projections
    # The weight of each momentum so far, with the indices that it is summed over.
    weights: dict[Term, Expr] = {(first.j, ()): S.One}
    for count, other in enumerate(others, 1):
        name = ("L" if first.kind is Ylm else "J") + (str(count) if count < len(others) else "")
        parts = defaultdict(list)
        for (j, indices), weight in weights.items():
            totals, index = _momenta(j, other.j, name)
            for total in totals:
                step = harmonic_weight(j, other.j, total) if first.kind is Ylm else S.One
                for m, n in zip(projections, other.projections):
                    step *= ClebschGordan(j, m, other.j, n, total, m + n)
                if step != 0:
                    parts[total, indices + index].append(weight * step)
        weights = {key: Add(*values) for key, values in parts.items()}
        projections = tuple(m + n for m, n in zip(projections, other.projections))
    outside = Mul(*(x.weight for x in group))
    return [
        (outside * weight * first.kind(j, *projections, *first.angles), indices)
        for (j, indices), weight in weights.items()
    ]


def _right_angle_square(group: Sequence[Rotation]) -> list[Term]:
    """The square of d(pi/2) is d(m, k) d(-m, -k) up to a sign, a series of Legendre polynomials."""
    first, second, *others = group
    j, (m, k) = first.j, (*first.projections, S.Zero)[:2]
    is_square = not others and first[2:] == second[2:] and first.kind is not Ylm
    if not is_square or first.angles[len(first.angles) // 2] != pi / 2:
        return []
    weight = first.weight * second.weight
    if first.kind is WignerD:
        weight *= exp(-2 * I * (m * first.angles[0] + k * first.angles[2]))
    index = Dummy("n", rational=True, integer=True, nonnegative=True)
    if j.is_number:
        SERIES_TERMS.check(j, "the number of terms of a series")
    terms = (
        sign(n + m - k) * (4 * n + 1) * binomial(2 * n, n) / S(4) ** n
        * ThreeJ(2 * n, j, j, 0, m, -m) * ThreeJ(2 * n, j, j, 0, k, -k)
        for n in (range(int(j) + 1) if j.is_number else [index])
    )  # fmt: skip
    return [(weight * term, () if j.is_number else (index,)) for term in terms]


def _total(terms: Sequence[Term]) -> Expr:
    """The sum of the terms, with one coefficient for each function that is not under a sum."""
    parts = defaultdict(list)
    for product, indices in terms:
        if indices:
            parts[RacahSum(product, *indices)].append(S.One)
        else:
            weight, functions = product.as_independent(SmallD, WignerD, Ylm, as_Add=False)
            parts[functions].append(weight)
    return Add(*(Add(*weights) * functions for functions, weights in parts.items()))
