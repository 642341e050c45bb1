"""Recognising a polynomial in cos(3 gamma)."""

from __future__ import annotations

from sympy import Dummy, Expr, Poly, Pow, cos, expand_trig, sin

from racahpy.so5._sizes import SENIORITY


def cosine_powers(f: Expr, gamma: Expr) -> dict[int, Expr]:
    """The coefficients of a polynomial in cos(3 gamma) by power, however it is written."""
    x, y = Dummy("x"), Dummy("y")
    slopes = (z.args[0].diff(gamma) for z in f.atoms(sin, cos))
    for size in (*slopes, *(z.exp for z in f.atoms(Pow) if z.has(gamma))):
        if size.is_Rational:
            SENIORITY.check(int(abs(size)), "the degree in gamma")
    unsupported = ValueError(f"{f} is not a polynomial in cos(3*gamma)")
    for angle in (3 * gamma, gamma):
        turn = Dummy(real=True)
        inside = f.replace(
            lambda z: isinstance(z, sin | cos) and z.has(gamma),
            lambda z, by=turn * gamma / angle: expand_trig(z.subs(gamma, by)),
        ).xreplace({cos(turn): x, sin(turn): y})
        if not inside.has(turn, gamma) and inside.is_polynomial(x, y):
            break
    else:
        raise unsupported
    left = Poly(inside, y, x).rem(Poly(y**2 + x**2 - 1, y, x)) if inside.has(y) else inside
    if left.as_expr().has(y):
        raise unsupported
    left = Poly(left.as_expr(), x)
    if angle != gamma:
        return {m: c for (m,), c in left.terms() if c != 0}
    found = []
    while not left.is_zero:
        left, remainder = left.div(Poly(4 * x**3 - 3 * x, x))
        if remainder.degree() > 0:
            raise unsupported
        found.append(remainder.as_expr())
    return {m: c for m, c in enumerate(found) if c != 0}
