"""The recursion relations themselves.

A relation takes ``near``, which gives the neighbour at shifted quantum numbers, and the arguments
of a node. It returns the factor of the node and the sum of neighbours that their product equals.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from sympy import Add, Expr, I, S, cos, exp, sin, sqrt

from racahpy.nodes._guards import Triad
from racahpy.nodes._toolbox._writing import quotient

Near = Callable[..., Expr]
Sides = tuple[Expr, Expr]
Relation = Callable[..., Sides]

HALF = S.Half


def _ladder(u: int, j: Expr, m: Expr) -> Expr:
    return sqrt((j - u * m) * (j + u * m + 1))


def _vector_weights(u: int, j: Expr, m: Expr) -> tuple[Expr, Expr, Expr]:
    """What takes m to m + u when a vector is coupled to j, for j - 1, j and j + 1."""
    if u == 0:
        return -sqrt((j - m) * (j + m)), m, sqrt((j - m + 1) * (j + m + 1))
    down, up = (j - u * m) * (j - u * m - 1), (j + u * m + 1) * (j + u * m + 2)
    return sqrt(down) / sqrt(2), -u * _ladder(u, j, m) / sqrt(2), sqrt(up) / sqrt(2)


def _times_vector(u: int, v: int, near: Near, j: Expr, m: Expr, k: Expr, beta: Expr) -> Sides:
    """The Clebsch-Gordan series of d(1, u, v) d(j, m, k)."""
    if u and v:
        factor = (1 + u * v * cos(beta)) / 2
    else:
        factor = (v - u) * sin(beta) / sqrt(2) if u or v else cos(beta)
    weights = zip(_vector_weights(u, j, m), _vector_weights(v, j, k))
    below = [j, 2 * j + 1], [j, j + 1], [j + 1, 2 * j + 1]
    terms = []
    for step, (first, second), denominators in zip((-1, 0, 1), weights, below):
        term = first * second * near(step, u, v)
        if step >= 0 and not (j - HALF + step).is_positive:
            term *= Triad(j, 1, j + step)
        terms.append(quotient(term, denominators))
    return factor, Add(*terms)


def _times_spinor(u: int, v: int, near: Near, j: Expr, m: Expr, k: Expr, beta: Expr) -> Sides:
    """The Clebsch-Gordan series of d(1/2, u/2, v/2) d(j, m, k)."""
    factor = cos(beta / 2) if u == v else v * sin(beta / 2)
    up = sqrt((j + u * m + 1) * (j + v * k + 1)) * near(HALF, u * HALF, v * HALF)
    down = u * v * sqrt((j - u * m) * (j - v * k)) * near(-HALF, u * HALF, v * HALF)
    return (2 * j + 1) * factor, up + down


def _without_spinor(v: int, near: Near, j: Expr, m: Expr, k: Expr, beta: Expr) -> Sides:
    """The momentum j as j - 1/2 and a spinor."""
    straight = sqrt(j - v * m) * cos(beta / 2) * near(-HALF, v * HALF, v * HALF)
    crossed = v * sqrt(j + v * m) * sin(beta / 2) * near(-HALF, -v * HALF, v * HALF)
    return sqrt(j - v * k), straight - crossed


def _turned_jz(near: Near, j: Expr, m: Expr, k: Expr, beta: Expr) -> Sides:
    """Jz before the rotation, in the components of J after it."""
    terms = (_ladder(u, j, k) * sin(beta) * near(0, 0, u) for u in (1, -1))
    return 2 * (k * cos(beta) - m), Add(*terms)


def _turned_ladder(u: int, near: Near, j: Expr, m: Expr, k: Expr, beta: Expr) -> Sides:
    """A ladder operator before the rotation, in the components of J after it."""
    along = _ladder(u, j, k) * cos(beta / 2) ** 2 * near(0, u, u)
    against = _ladder(-u, j, k) * sin(beta / 2) ** 2 * near(0, u, -u)
    return _ladder(u, j, m), along + k * sin(beta) * near(0, u, 0) - against


def _transposed(relation: Relation, near: Near, j: Expr, m: Expr, k: Expr, beta: Expr) -> Sides:
    """A relation with m and k exchanged, by d(j, m, k, beta) = d(j, k, m, -beta)."""
    return relation(lambda dj, dk, dm: near(dj, dm, dk), j, k, m, -beta)


# The order and the names are those of Table 3 of Pagaran, Fritzsche and Gaigalas, with m and k
# for their p and q.
ROTATION: dict[str, Relation] = {
    "j->j+-": partial(_times_vector, 0, 0),
    "j->j+-; m-": partial(_times_vector, -1, 0),
    "j->j+-; m+": partial(_times_vector, 1, 0),
    "j->j+-; k-": partial(_times_vector, 0, -1),
    "j->j+-; k+": partial(_times_vector, 0, 1),
    "j->j+-; mk-": partial(_times_vector, -1, -1),
    "j->j+-; mk+": partial(_times_vector, 1, 1),
    "j->j+-; m-; k+": partial(_times_vector, -1, 1),
    "j->j+-; m+; k-": partial(_times_vector, 1, -1),
    "j->j+-1/2; mk-1/2": partial(_times_spinor, -1, -1),
    "j->j+-1/2; a": partial(_times_spinor, -1, 1),
    "j->j+-1/2; mk+1/2": partial(_times_spinor, 1, 1),
    "j->j+-1/2; b": partial(_times_spinor, 1, -1),
    "j->j-1/2; c": partial(_without_spinor, 1),
    "j->j-1/2; d": partial(_without_spinor, -1),
    "k->k+-": _turned_jz,
    "m->m+-": partial(_transposed, _turned_jz),
    "mk->m-; k+-": partial(_turned_ladder, -1),
    "mk->m+; k+-": partial(_turned_ladder, 1),
    "mk->m+-; k-": partial(_transposed, partial(_turned_ladder, -1)),
    "mk->m+-; k+": partial(_transposed, partial(_turned_ladder, 1)),
}


def _times_direction(u: int, near: Near, l: Expr, m: Expr, theta: Expr, phi: Expr) -> Sides:
    """A harmonic times a component of the unit vector."""
    down, _, up = _vector_weights(u, l, m)
    scale = -u * sqrt(2) if u else S.One
    lower = quotient(-scale * down * near(-1, u), roots=[2 * l - 1, 2 * l + 1])
    upper = quotient(scale * up * near(1, u), roots=[2 * l + 1, 2 * l + 3])
    return sin(theta) * exp(I * u * phi) if u else cos(theta), lower + upper


def _radial_momentum(near: Near, l: Expr, m: Expr, theta: Expr, phi: Expr) -> Sides:
    """The orbital momentum has no component along the radius."""
    terms = (_ladder(u, l, m) * sin(theta) * exp(-I * u * phi) * near(0, u) for u in (1, -1))
    return -2 * m * cos(theta), Add(*terms)


HARMONIC: dict[str, Relation] = {
    "l->l+-": partial(_times_direction, 0),
    "l->l+-; m-": partial(_times_direction, -1),
    "l->l+-; m+": partial(_times_direction, 1),
    "m->m+-": _radial_momentum,
}


def _casimir(j: Expr) -> Expr:
    return j * (j + 1)


def _heron(a: Expr, b: Expr, c: Expr) -> Expr:
    """Zero where a, or a - 1, is just outside the triangle of b and c."""
    return (a + b - c) * (a - b + c) * (b + c - a + 1) * (a + b + c + 1)


def _three_j_in_j(near: Near, a: Expr, b: Expr, c: Expr, p: Expr, q: Expr, r: Expr) -> Sides:
    """Schulten and Gordon's recursion in the first momentum."""
    up, down = (sqrt(_heron(x, b, c) * (x - p) * (x + p)) for x in (a + 1, a))
    factor = (2 * a + 1) * (p * (_casimir(b) - _casimir(c)) + _casimir(a) * (q - r))
    return factor, a * up * near(1) + (a + 1) * down * near(-1)


def _three_j_in_m(near: Near, a: Expr, b: Expr, c: Expr, p: Expr, q: Expr, r: Expr) -> Sides:
    """The square of the sum of the last two momenta."""
    terms = (_ladder(u, b, q) * _ladder(-u, c, r) * near(0, 0, 0, 0, u, -u) for u in (1, -1))
    return _casimir(a) - _casimir(b) - _casimir(c) - 2 * q * r, Add(*terms)


def _three_j_ladder(u: int, near: Near, *args: Expr) -> Sides:
    """The ladder operator of the total momentum gives zero."""
    a, b, c, p, q, r = args
    second = _ladder(-u, b, q) * near(0, 0, 0, u, -u, 0)
    return _ladder(u, a, p), -second - _ladder(-u, c, r) * near(0, 0, 0, u, 0, -u)


def _three_j_halves(near: Near, a: Expr, b: Expr, c: Expr, p: Expr, q: Expr, r: Expr) -> Sides:
    """One singlet less between the last two momenta."""
    terms = (
        u * sqrt((b + u * q) * (c - u * r)) * near(0, -HALF, -HALF, 0, -u * HALF, u * HALF)
        for u in (1, -1)
    )
    return sqrt((a + b + c + 1) * (b + c - a)), Add(*terms)


def _three_j_lowered(near: Near, a: Expr, b: Expr, c: Expr, p: Expr, q: Expr, r: Expr) -> Sides:
    """Louck's relation, which lowers the first momentum by one."""
    terms = (
        u * _ladder(u, c, r) * sqrt((a + u * p) * (a + u * p - 1)) * near(-1, 0, 0, -u, 0, u)
        for u in (1, -1)
    )
    return sqrt(_heron(a, b, c)), Add(*terms) - 2 * r * sqrt((a + p) * (a - p)) * near(-1)


THREE_J: dict[str, Relation] = {
    "j->j+-": _three_j_in_j,
    "m->m+-": _three_j_in_m,
    "m->m-": partial(_three_j_ladder, -1),
    "m->m+": partial(_three_j_ladder, 1),
    "j->j-1/2": _three_j_halves,
    "j->j-1": _three_j_lowered,
}


def _six_j_in_j(near: Near, a: Expr, b: Expr, c: Expr, d: Expr, e: Expr, f: Expr) -> Sides:
    """Schulten and Gordon's recursion in the first momentum."""
    up, down = (sqrt(_heron(x, b, c) * _heron(x, e, f)) for x in (a + 1, a))
    A, B, C, D, E, F = map(_casimir, (a, b, c, d, e, f))
    factor = (2 * a + 1) * (A * (A + 2 * D - B - C - E - F) - (B - C) * (E - F))
    return factor, a * up * near(1) + (a + 1) * down * near(-1)


def _six_j_halves(near: Near, a: Expr, b: Expr, c: Expr, d: Expr, e: Expr, f: Expr) -> Sides:
    """The Biedenharn-Elliott identity with a momentum of 1/2."""
    halves = -2 * a * sqrt((c + d + e + 1) * (c + e - d)) * near(-HALF, 0, -HALF, 0, -HALF)
    whole = sqrt((a + b - c) * (b + c - a + 1) * (e + f - a + 1) * (a - e + f)) * near(-1)
    return sqrt((a + b + c + 1) * (a - b + c) * (a + e + f + 1) * (a + e - f)), halves + whole


SIX_J: dict[str, Relation] = {"j->j+-": _six_j_in_j, "j->j-1/2": _six_j_halves}
