"""What the nodes of the oscillator teach to ``simplify``.

Equation numbers are those of Yannouleas and Pacheco, Comput. Phys. Commun. 54 (1989) 315.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy
from sympy import Add, Dummy, Eq, Expr, Mul, S, exp, oo, pi, sin, sqrt

from racahpy.algebra import Product, rule
from racahpy.nodes import Projection
from racahpy.nodes._base import ONLY_FUNCTIONS
from racahpy.oscillator import _variables
from racahpy.oscillator._angular import Unit, element, in_units, single
from racahpy.oscillator._base import basis_of
from racahpy.oscillator._bases import in_harmonics
from racahpy.oscillator._beta import BetaIntegral, radial_part
from racahpy.oscillator._couplings import GammaNorm, ReducedWigner
from racahpy.oscillator._functions import AngularWave, Phi, Radial
from racahpy.oscillator._gamma import gamma_element, gamma_overlap, in_multiple_angles
from racahpy.oscillator._radial import SYMBOLIC_NODES
from racahpy.so5 import Psi, S4Integral, _surds
from racahpy.so5._cosines import cosine_powers
from racahpy.so5._expansion import Member, factors_at, operators_first
from racahpy.so5._labels import can_couple, triplets
from racahpy.so5._rules._sums import nodes


def _holding(product: Product, variable: Expr, kind: type) -> tuple[list[Any], list[Expr]]:
    """The factors that depend on a variable: the nodes of one kind at it, and the others."""
    inside = [f for f in product.factors if f.has_free(variable)]
    ours = [f for f in nodes(product, kind) if f.angles[0] == variable]
    ours = [f for f in ours if sum(x.has_free(variable) for x in f.args) == 1]
    return ours, [f for f in inside if f not in ours]


def _gaussian_terms(f: Expr, beta: Expr) -> Iterator[tuple[Expr, Expr, Expr]]:
    """(c, p, a) for each term c beta**p exp(-a beta**2). Other terms raise ``ValueError``."""
    r = Dummy(positive=True)
    for term in Add.make_args(f.xreplace({beta: r}).expand(log=False)):
        constant, moving = term.as_independent(r, as_Add=False)
        power, width = S.Zero, S.Zero
        for factor in Mul.make_args(moving) if moving != 1 else ():
            base, exponent = factor.as_base_exp()
            if isinstance(factor, exp):
                width -= exponent / r**2
            else:
                power += exponent if base == r else r
        if power.has(r) or width.has(r):
            raise ValueError
        yield constant, power, width


def _radial_integral(radials: list[Any], rest: Expr, beta: Expr) -> Expr | None:
    if len(radials) == 2 and (kappa := radials[0].args[3]) == radials[1].args[3]:
        terms = list(_gaussian_terms(rest / beta**4, beta))
        if not any(width for _, _, width in terms):
            (lam1, n1), (lam2, n2) = (x.quantum_numbers for x in radials)
            return Add(
                *(c * radial_part(lam1, n1, lam2, n2, p) / kappa ** (p / 2) for c, p, _ in terms)
            )
    if not all(x.is_numbered for x in radials):
        return None
    SYMBOLIC_NODES.check(sum(x.args[1] for x in radials), "the number of nodes")
    terms = list(_gaussian_terms(Mul(rest, *radials).expand(func=True, **ONLY_FUNCTIONS), beta))
    if not all((p + 1).is_positive and a.is_positive for _, p, a in terms):
        return None
    return Add(*(c * sympy.gamma((p + 1) / 2) / (2 * a ** ((p + 1) / 2)) for c, p, a in terms))


@rule("integral over beta")
def integrate_beta(product: Product) -> Iterator[Expr | None]:
    """Eq. (13). Other products of radial functions are Gaussians. A divergent one stays."""
    for beta, low, high in product.limits:
        radials, others = _holding(product, beta, Radial)
        if (low, high) != (0, oo) or not radials:
            continue
        try:
            value = _radial_integral(radials, Mul(*others), beta)
        except ValueError:
            continue
        if value is not None:
            yield product.replace([*radials, *others], value, drop=[beta])


@rule("closed form of the beta integral")
def beta_closed_form(product: Product) -> Iterator[Expr | None]:
    """It appears once the labels are known to differ by numbers."""
    for node in nodes(product, BetaIntegral):
        if (value := node.unfold()) is not None:
            yield product.replace([node], value)


@rule("a polynomial of degree p changes N by p at most")
def phonon_rule(product: Product) -> Iterator[Expr | None]:
    """The angles limit the change of seniority, and only then does the beta integral limit N."""
    for node in nodes(product, BetaIntegral):
        lam1, n1, lam2, n2, p = node.args
        if p.is_Integer and product.implies(Projection(p / 2, (lam1 - lam2) / 2)):
            guard = Projection(p / 2, (n1 - n2 + (lam1 - lam2) / 2).expand())
            if not product.implies(guard):
                yield product.replace([], guard)


def _unit(wave: Any) -> Unit:
    if isinstance(wave, AngularWave):
        return Unit._make([*wave.quantum_numbers, basis_of(wave.args[8])])
    v, alpha, L, M = wave.quantum_numbers
    return Unit(v, triplets(int(v), int(L)).start + alpha - 1, L, M, "harmonic")


def _in_psi(wave: Any) -> Expr:
    lam, _, L, M, basis = unit = _unit(wave)
    shares = enumerate(in_harmonics(unit.label, basis, "orthonormal"), 1)
    return Add(*(_surds.surd(x) * Psi(lam, alpha, L, M, *wave.angles[:4]) for alpha, x in shares))


def _rotation_integral(powers: dict[int, Expr], units: list[Unit]) -> Expr:
    """The integral of normalised functions, with its gamma part left as ``ReducedWigner``."""
    padding = [Unit._make([*[S.Zero] * 4, units[0].basis])] * (len(units) < 2)
    *factors, ket, bra = operators_first([*units, *padding])
    scale = (-1) ** (bra.L + bra.M) * (4 * pi / sqrt(3)) ** len(padding)
    scale *= Mul(*(sqrt(2 * x.L + 1) / (sqrt(8) * pi) for x in factors))
    bra, terms = bra._replace(M=-bra.M), []
    for cosines, c in powers.items():
        if not all(x.label for x in factors):
            terms += [(x, c * y) for x, y in element(bra, tuple(factors), cosines, ket)]
            continue
        for square, weight, unit in in_units(tuple(factors), cosines):
            labels: Any = ket.label, unit.label, bra.label
            if None in labels or can_couple(*labels):
                terms.append((square, c * weight * single(bra, unit, ket, evaluate=None in labels)))
    return Add(*(scale * x for x in Add.make_args(_surds.total(terms))))


def _angular_integrals(product: Product, only_overlaps: bool) -> Iterator[Expr | None]:
    for node in nodes(product, S4Integral):
        try:
            powers, waves = factors_at(node.function, node.bound_symbols, Psi | AngularWave)
        except ValueError:
            continue
        ours = [x for x in waves if isinstance(x, AngularWave)]
        if not ours or (only_overlaps and (len(waves) != 2 or any(powers))):
            continue
        if all(Member.of(x).is_numbered for x in waves if x not in ours):
            yield product.replace([node], _rotation_integral(powers, list(map(_unit, waves))))
        elif all(_unit(x).label for x in ours):
            function = node.function.xreplace({x: _in_psi(x) for x in ours})
            yield product.replace([node], node.with_function(function))


@rule("orthonormality of the angular functions")
def angular_overlap(product: Product) -> Iterator[Expr | None]:
    """Between two bases the overlap stays as a reduced Wigner coefficient."""
    return _angular_integrals(product, only_overlaps=True)


@rule("integral over the rotations, by the Wigner-Eckart theorem")
def integrate_rotations(product: Product) -> Iterator[Expr | None]:
    """A Clebsch-Gordan coefficient times the reduced Wigner coefficient (14)."""
    return _angular_integrals(product, only_overlaps=False)


@rule("integral over gamma")
def integrate_gamma(product: Product) -> Iterator[Expr | None]:
    """The value of the reduced Wigner coefficient (14)."""
    for node in nodes(product, ReducedWigner):
        if node.is_numbered:
            yield product.replace([node], ReducedWigner(*node.args))


def _overlap(first: Any, second: Any, powers: dict[int, Expr]) -> Expr | None:
    labels, flags = (first.args[:3], second.args[:3]), {first.args[5], second.args[5]}
    if len(flags) == 1 and not any(powers):
        return powers[0] * gamma_overlap(*labels, orthogonalised=1 in flags)
    if flags != {1}:
        return None
    f = Add(*(c * sympy.cos(3 * _variables.gamma) ** m for m, c in powers.items()))
    return Mul(*(sqrt(GammaNorm(*x)) for x in labels)) * gamma_element(labels[0], f, labels[1])


@rule("overlap of two gamma functions")
def overlap_of_phi(product: Product) -> Iterator[Expr | None]:
    """Eqs. (8) and (18). The sum over K depends on cos(3 gamma) alone, so 0..pi/3 gives as much."""
    for gamma, low, high in product.limits:
        phis, others = _holding(product, gamma, Phi)
        if low != 0 or high not in (pi, pi / 3) or len(phis) != 2:
            continue
        (L1, K1), (L2, K2) = (x.args[2:4] for x in phis)
        if K1 != K2 or (K := product.index_in(K1)) is None or not product.implies(Eq(L1, L2)):
            continue
        try:
            value = _overlap(phis[0], phis[1], cosine_powers(Mul(*others) / sin(3 * gamma), gamma))
        except ValueError:
            continue
        if value is not None:
            yield product.replace([*phis, *others], value, drop=[gamma, K])


@rule("gamma functions written out")
def write_out_phi(product: Product) -> Iterator[Expr | None]:
    """Under an integral, those with numerical labels become sines and cosines."""
    for gamma, _, _ in product.limits:
        phis = _holding(product, gamma, Phi)[0]
        if not phis or not all(x.is_Integer for node in phis for x in node.args[:3]):
            continue
        if all(node.is_numbered for node in phis):
            yield product.replace(phis, in_multiple_angles(Mul(*phis)))
        for node in (x for x in phis if x.args[3] in product.indices):
            L, K = node.args[2:4]
            old = [f for f in product.factors if f.has_free(K)]
            for lowest, ranges in ((-L, []), (0, [Projection(K, K, evaluate=False)])):
                terms = (Mul(*old).subs(K, k) for k in range(lowest, L + 1) if k % 2 == 0)
                yield product.replace([*old, *ranges], Add(*terms), drop=[K])


Radial.rules = (integrate_beta,)
BetaIntegral.rules = beta_closed_form, phonon_rule
AngularWave.rules = angular_overlap, integrate_rotations
ReducedWigner.rules = (integrate_gamma,)
Phi.rules = overlap_of_phi, write_out_phi
