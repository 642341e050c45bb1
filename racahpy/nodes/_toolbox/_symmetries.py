"""The symmetric forms of a node, each with its phase."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

from sympy import Add, Eq, Expr, KroneckerDelta, Mul, Piecewise, S, conjugate, pi, sqrt

from racahpy.nodes._angular import SmallD, WignerD, Ylm
from racahpy.nodes._base import Node, as_expression
from racahpy.nodes._coupling import ClebschGordan, NineJ, SixJ, ThreeJ
from racahpy.nodes._sympy_forms import from_sympy
from racahpy.nodes._toolbox._arrangements import ORDERS, SIX_J, SQUARE, three_j_order
from racahpy.nodes._toolbox._lookup import as_node, folded, has_complex_angles
from racahpy.nodes._toolbox._writing import quotient, sign, three_j_phase

Arguments = Sequence[Expr]


def symmetric_forms(node: Any, *, regge: bool = False) -> list[Expr]:
    """The expressions that equal the node by its symmetries, beginning with the node itself.

    There are 16 for d, 32 for D and Y, 12 for a 3j symbol or a Clebsch-Gordan coefficient, 24
    for a 6j and 72 for a 9j symbol, less any that coincide. ``regge=True`` adds Regge's
    symmetries, which make 72 of the 3j and 144 of the 6j.

    >>> import racahpy as rp
    >>> j, (m, k), beta = rp.momenta("j"), rp.projections("m k"), rp.angles("beta")
    >>> rp.symmetric_forms(rp.SmallD(j, m, k, beta))[1:3]
    [(-1)**(-k + m)*SmallD(j, -m, -k, beta), (-1)**(-k + m)*SmallD(j, k, m, beta)]
    >>> len(rp.symmetric_forms(rp.SixJ(*rp.momenta("a:f")), regge=True))
    144
    """
    node = from_sympy(as_expression(node, "the first argument of symmetric_forms"))
    if node.is_number and not node.has(Node):
        return [node]
    if isinstance(node, conjugate):
        return [_conjugated(x) for x in symmetric_forms(node.args[0])]
    node = as_node(node, _FORMS, "symmetric_forms")
    forms = [node, *_FORMS[type(node)](*node.args)]
    if has_complex_angles(node):
        forms = [x for x in forms if not any(y.has(type(node)) for y in x.atoms(conjugate))]
    if regge and isinstance(node, ThreeJ | ClebschGordan | SixJ):
        forms += _regge_forms(node)
    return list(dict.fromkeys(forms))


def _conjugated(form: Expr) -> Expr:
    """The conjugate of a sign times a node."""
    rest, node = form.as_independent(Node, as_Add=False)
    return rest * (node.args[0] if isinstance(node, conjugate) else conjugate(node, evaluate=False))


def _d_moves(j: Expr, m: Expr, k: Expr, beta: Expr) -> Iterator[tuple[Expr, int, int, bool, Expr]]:
    """An exponent of -1, the signs of m and k, whether they swap, and the new angle."""
    zero = S.Zero
    for phase, u, v, swap, angle in (
        (zero, 1, 1, False, beta),
        (zero, 1, 1, True, -beta),
        (j + m, 1, -1, False, pi - beta),
        (j + m, 1, -1, True, beta - pi),
    ):
        other = m - k if v == 1 else j - k
        yield phase, u, v, swap, angle
        yield other, -u, -v, swap, angle
        yield other, u, v, not swap, angle
        yield phase, -u, -v, not swap, angle


def _small_d(j: Expr, m: Expr, k: Expr, beta: Expr) -> Iterator[Expr]:
    for phase, u, v, swap, angle in _d_moves(j, m, k, beta):
        pair = (v * k, u * m) if swap else (u * m, v * k)
        yield sign(phase) * folded(SmallD, j, *pair, angle)


def _wigner_d(j: Expr, m: Expr, k: Expr, alpha: Expr, beta: Expr, gamma: Expr) -> Iterator[Expr]:
    for turn in 1, -1:
        for phase, u, v, swap, angle in _d_moves(j, m, k, beta):
            sides = [(u * m, turn * u * alpha), (v * k, turn * v * gamma)]
            (p, first), (q, last) = sides[::-1] if swap else sides
            node = folded(WignerD, j, p, q, first, angle, last)
            yield sign(phase) * (node if turn == 1 else conjugate(node, evaluate=False))


def _ylm(l: Expr, m: Expr, theta: Expr, phi: Expr) -> Iterator[Expr]:
    for turned, mirrored, backwards, star, negated in product((0, 1), repeat=5):
        polar = (-1) ** backwards * (pi - theta if mirrored else theta)
        azimuth = (-1) ** (star + negated) * phi + turned * pi
        node = folded(Ylm, l, (-1) ** negated * m, polar, azimuth)
        phase = mirrored * l + (turned + mirrored + backwards + negated) % 2 * m
        yield sign(phase) * (conjugate(node, evaluate=False) if star else node)


def _classical(args: Arguments) -> Iterator[tuple[list[Expr], bool]]:
    """The twelve arrangements of a 3j symbol, each with whether it costs (-1)**(j1 + j2 + j3)."""
    for turn, (order, is_odd) in product((1, -1), ORDERS):
        moved = [args[n] for n in order] + [turn * args[n + 3] for n in order]
        yield moved, is_odd != (turn < 0)


def _three_j(*args: Expr) -> Iterator[Expr]:
    for moved, is_odd in _classical(args):
        yield sign(int(is_odd) * Add(*args[:3])) * folded(ThreeJ, *moved)


def _as_clebsch_gordan(old: Arguments, new: Arguments, is_odd: bool) -> Expr:
    """The coefficient that has the 3j arguments ``old``, through the one that has ``new``."""
    a, b, c, p, q, r = new
    exponent = old[0] - old[1] - old[5] - (a - b - r) + int(is_odd) * Add(*old[:3])
    value = three_j_phase(old, exponent) * folded(ClebschGordan, a, p, b, q, c, -r)
    return value if c == old[2] else quotient(sqrt(2 * old[2] + 1) * value, roots=[2 * c + 1])


def _clebsch_gordan(*args: Expr) -> Iterator[Expr]:
    old = three_j_order(args)
    return (_as_clebsch_gordan(old, new, is_odd) for new, is_odd in _classical(old))


def _six_j(*args: Expr) -> Iterator[Expr]:
    return (folded(SixJ, *(args[n] for n in slots)) for slots in SIX_J)


def _nine_j(*args: Expr) -> Iterator[Expr]:
    for slots, is_odd in SQUARE:
        yield sign(int(is_odd) * Add(*args)) * folded(NineJ, *(args[n] for n in slots))


def _regge_three_j(args: Arguments) -> Iterator[tuple[list[Expr], bool]]:
    """The arrangements of Regge's square in which the triangle is no longer the first row."""
    total = Add(*args[:3])
    square = [total - 2 * j for j in args[:3]]
    square += [j + turn * m for turn in (-1, 1) for j, m in zip(args[:3], args[3:])]
    for slots, is_odd in SQUARE:
        if max(slots[:3]) > 2:
            pairs = [(square[slots[n + 3]], square[slots[n + 6]]) for n in range(3)]
            yield [(x + y) / 2 for x, y in pairs] + [(y - x) / 2 for x, y in pairs], is_odd


def _regge_six_j(args: Arguments) -> Iterator[list[Expr]]:
    """Regge's symmetries permute the sums of the columns and leave their differences in place."""
    sums = [x + y for x, y in zip(args[:3], args[3:])]
    gaps = [x - y for x, y in zip(args[:3], args[3:])]
    for order, _ in ORDERS[1:]:
        moved = [(sums[n] + turn * gap) / 2 for turn in (1, -1) for n, gap in zip(order, gaps)]
        yield from ([moved[n] for n in slots] for slots in SIX_J)


def _regge_forms(node: Node) -> list[Expr]:
    if isinstance(node, SixJ):
        forms = [folded(SixJ, *args) for args in _regge_six_j(node.args)]
    elif isinstance(node, ThreeJ):
        total = Add(*node.args[:3])
        forms = [
            sign(int(odd) * total) * folded(ThreeJ, *new) for new, odd in _regge_three_j(node.args)
        ]
    else:
        old = three_j_order(node.args)
        forms = [_as_clebsch_gordan(old, new, odd) for new, odd in _regge_three_j(old)]
    # At forbidden values the new arguments may be quarters, or allowed when the old are not.
    guard = Mul(*(KroneckerDelta(*x.args) if isinstance(x, Eq) else x for x in node.support()))
    is_allowed = Eq(guard, 1)
    return [Piecewise((form, is_allowed), (S.Zero, True)) for form in forms]


_FORMS: dict[type, Callable[..., Iterator[Expr]]] = {
    SmallD: _small_d,
    WignerD: _wigner_d,
    Ylm: _ylm,
    ThreeJ: _three_j,
    ClebschGordan: _clebsch_gordan,
    SixJ: _six_j,
    NineJ: _nine_j,
}
