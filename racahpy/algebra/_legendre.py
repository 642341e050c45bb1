"""Legendre functions as d functions, where a sum or an integral can then use them."""

from __future__ import annotations

from sympy import (
    Dummy,
    Expr,
    Mul,
    Pow,
    S,
    acos,
    assoc_legendre,
    cos,
    factorial,
    legendre,
    pi,
    sin,
    sqrt,
)

from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import ZERO, Lin
from racahpy.algebra._term import Rotation, Term


def absorb_legendre(term: Term, facts: Facts) -> bool:
    """Move such functions among the term's rotations, and tell whether there were any."""
    if not (term.indices or term.limits) or not term.rest.has(legendre, assoc_legendre):
        return False
    count, kept = len(term.rotations), []
    for factor in Mul.make_args(term.rest):
        base, times = factor.as_base_exp()
        if isinstance(base, legendre | assoc_legendre) and times.is_Integer and 0 < times <= 64:
            if term.limits.get(base.args[-1]) == (-1, 1) and _to_polar_angle(term, base.args[-1]):
                return True
            if (found := _as_rotation(base, facts)) is not None:
                term.rotations += [found[0]] * int(times)
                factor = found[1] ** times
        kept.append(factor)
    term.rest = Mul(*kept)
    return len(term.rotations) > count


def _as_rotation(function: Expr, facts: Facts) -> tuple[Rotation, Expr] | None:
    term, (degree, *order, x) = facts.term, function.args
    l, m = Lin.of(degree), Lin.of(order[0]) if order else ZERO
    angle = x.args[0] if isinstance(x, cos) else acos(x)
    if not (l.part(term.indices) or angle in term.limits) or not facts.implies_projection(
        (l, ZERO)
    ):
        return None
    if not m:
        return Rotation(l, ZERO, ZERO, Lin.of(angle)), S.One
    # The root of 1 - x**2 is the sine only up to pi.
    if term.limits.get(angle) != (0, pi) or not facts.implies_projection((l, m)):
        return None
    weight = sqrt(factorial((l + m).expr)) / sqrt(factorial((l - m).expr))
    return Rotation(l, m, ZERO, Lin.of(angle)), weight


def _to_polar_angle(term: Term, x: Expr) -> bool:
    others = term.copy()
    others.rest = S.One
    if others.mentions(x):
        return False
    theta = Dummy("theta", real=True)
    roots = {p: sin(theta) ** (2 * p.exp) for p in term.rest.atoms(Pow) if p.base == 1 - x**2}
    term.rest = term.rest.xreplace(roots).xreplace({x: cos(theta)}) * sin(theta)
    del term.limits[x]
    term.limits[theta] = S.Zero, pi
    return True
