"""Rules for the harmonics of the four-sphere."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from sympy import Add, Dummy, Eq, Expr, I, S, conjugate, exp

from racahpy.algebra import Product, rule
from racahpy.nodes import ClebschGordan, Projection, RacahSum, SmallD, WignerD
from racahpy.so5._expansion import (
    CONSTANT,
    SCALAR,
    Member,
    factors_at,
    integral_with,
    open_series,
    same,
    series_of,
)
from racahpy.so5._guards import SO5ClebschGordan
from racahpy.so5._labels import dimension
from racahpy.so5._nodes import Psi, S4Integral
from racahpy.so5._reduced import SO5ReducedElement
from racahpy.so5._rules._coefficients import forms_of
from racahpy.so5._rules._sums import free_parts, nodes, running


def _integrals(product: Product, only_overlaps: bool) -> Iterator[Expr | None]:
    for node in nodes(product, S4Integral):
        try:
            powers, harmonics = factors_at(node.function, node.bound_symbols)
        except ValueError:
            continue
        if not only_overlaps or (len(harmonics) <= 2 and not any(powers)):
            yield product.replace([node], integral_with(powers, list(map(Member.of, harmonics))))


@rule("orthonormality of SO(5) harmonics")
def orthonormality(product: Product) -> Iterator[Expr | None]:
    """The integral of two harmonics, of one, or of a constant."""
    return _integrals(product, only_overlaps=True)


@rule("integral of SO(5) harmonics by Racah's factorisation")
def factorised_integral(product: Product) -> Iterator[Expr | None]:
    """Eqs. (20) and (25). Further harmonics and cos(3 gamma) join in by the product series."""
    return _integrals(product, only_overlaps=False)


@rule("the SO(5) harmonic of seniority 0")
def constant_harmonic(product: Product) -> Iterator[Expr | None]:
    """It is the constant of norm 1."""
    for node in nodes(product, Psi):
        if node.args[0] == 0:
            yield product.replace([node], CONSTANT * same(node.quantum_numbers, SCALAR))


def _pairs(product: Product) -> Iterator[tuple[Any, Any]]:
    """Two harmonics of the same angles."""
    pairs = combinations(nodes(product, Psi), 2)
    return iter(dict.fromkeys((a, b) for a, b in pairs if a.angles == b.angles))


@rule("the squares of the SO(5) harmonics of one seniority")
def sum_of_squares(product: Product) -> Iterator[Expr | None]:
    """Their sum is invariant, and so constant, as in Unsoeld's theorem."""
    for a, b in _pairs(product):
        v, _, L, M = a.quantum_numbers
        if a.label != b.label or not product.implies(Eq(M, -b.projection)):
            continue
        if (sums := running(product, free_parts(a.label))) and (m := product.index_in(M)):
            value = CONSTANT**2 * dimension(v) * Projection(v, 0)
            if m not in sums[0]:
                yield product.replace([a, b, (-1) ** (L - M), *sums[1]], value, drop=[*sums[0], m])


@rule("product series of SO(5) harmonics", if_shorter=True)
def product_series(product: Product) -> Iterator[Expr | None]:
    """Two harmonics of the same angles are a sum of harmonics, by eqs. (20) and (25)."""
    for a, b in _pairs(product):
        members = Member.of(a), Member.of(b)
        if all(x.is_numbered for x in members):
            terms = series_of({0: S.One}, members).items()
            yield product.replace([a, b], Add(*(c * Psi(*x, *a.angles) for x, c in terms)))
        else:
            third, share = open_series(*members)
            yield product.replace([a, b], RacahSum(share * Psi(*third, *a.angles), *third[:3]))


@rule("product series of SO(5) harmonics, summed", if_shorter=True)
def series_summed(product: Product) -> Iterator[Expr | None]:
    """The sum over the seniority and alpha of that series is a coupled product."""
    coefficients, elements = (
        [(node, *form) for node in nodes(product, kind) for form in forms_of(node)]
        for kind in (SO5ClebschGordan, SO5ReducedElement)
    )
    for psi in nodes(product, Psi):
        if not (sums := running(product, psi.label[:2])):
            continue
        for coefficient, a, form in (x for x in coefficients if x[2].labels[2] == psi.label):
            for element, b, _ in (x for x in elements if x[2].args == form.args[6::-3]):
                (first, second, _), M, m = form.labels, psi.projection, Dummy("m")
                coupling = ClebschGordan(first[2], m, second[2], M - m, psi.rank, M)
                both = Psi(*first, m, *psi.angles) * Psi(*second, M - m, *psi.angles)
                old = [psi, coefficient, element, 1 / (a * b), *sums[1]]
                yield product.replace(old, RacahSum(coupling * both, m), drop=sums[0])


def _variables(product: Product) -> set[Expr]:
    return {*product.indices, *(x for x, _, _ in product.limits)}


@rule("SO(5) harmonic in the body frame", if_shorter=True)
def to_body_frame(product: Product) -> Iterator[Expr | None]:
    """The Euler angles enter through one D function, as for any tensor."""
    old, new, variables = [], S.One, _variables(product)
    for psi in nodes(product, Psi):
        gamma, *euler = psi.angles
        if any(x != 0 for x in euler) and any(
            x.free_symbols & variables for x in (psi.projection, *euler)
        ):
            K = Dummy("K")
            rotation = conjugate(WignerD(psi.rank, psi.projection, K, *euler))
            old.append(psi)
            new *= RacahSum(rotation * Psi(*psi.label, K, gamma, 0, 0, 0), K)
    yield product.replace(old, new) if old else None


def _rotations(product: Product) -> Iterator[tuple[Expr, Expr, Expr]]:
    """The rotations of the term's D functions, in each way that their symmetries may hide them."""
    found = (x for f in product.factors for x in sorted(f.atoms(WignerD, SmallD), key=str))
    for angles in dict.fromkeys(x.angles for x in found):
        a, b, c = angles if len(angles) == 3 else (S.Zero, *angles, S.Zero)
        yield from dict.fromkeys([(a, b, c), (-a, b, -c), (-c, -b, -a), (c, -b, a)])


@rule("rotation of an SO(5) harmonic", if_shorter=True)
def rotate(product: Product) -> Iterator[Expr | None]:
    """A harmonic is a tensor of rank L. The two rotations must combine into plain Euler angles."""
    for psi in nodes(product, Psi):
        gamma, t1, t2, t3 = psi.angles
        for a, b, c in _rotations(product) if product.index_in(psi.projection) else ():
            if t2 == 0 or c + t1 == 0:
                euler = (a, b, c + t1 + t3) if t2 == 0 else (a, b + t2, t3)
                euler = (euler[0] + euler[2], 0, 0) if euler[1] == 0 else euler
                N = Dummy("N")
                back = WignerD(psi.rank, N, psi.projection, a, b, c)
                yield product.replace([psi], RacahSum(back * Psi(*psi.label, N, gamma, *euler), N))


@rule("rotation of an SO(5) harmonic about z")
def turn_about_z(product: Product) -> Iterator[Expr | None]:
    """exp(i M a) adds a to the first Euler angle."""
    variables = _variables(product)
    for psi in nodes(product, Psi):
        M, (gamma, t1, *rest) = psi.projection, psi.angles
        symbols = M.free_symbols
        for turn in nodes(product, exp) if len(symbols) == 1 and not symbols & variables else ():
            (m,) = symbols
            angle = (turn.exp.diff(m) / (I * M.diff(m))).expand()
            if angle.is_real and angle != 0 and not angle.free_symbols & (variables | symbols):
                left = exp((turn.exp - I * M * angle).expand())
                turned = Psi(*psi.quantum_numbers, gamma, t1 + angle, *rest)
                yield product.replace([psi, turn], left * turned)
