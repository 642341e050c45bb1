"""The construction of the harmonics by Caprio, Rowe and Welsh, step by step and symbolically.

Equation numbers are those of Comput. Phys. Commun. 180 (2009) 1150. The rule that couples two xi
functions and their integral come from ``simplify``. ``so5.harmonic`` gets the same functions by a
much faster route.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache, reduce
from types import MappingProxyType
from typing import Any

from sympy import Add, Expr, I, Rational, S, Symbol, conjugate, cos, pi, sin, sqrt, symbols

from racahpy.algebra import simplify
from racahpy.nodes import ClebschGordan, RacahSum, RotationIntegral, evaluate, latex
from racahpy.nodes._base import as_expression
from racahpy.nodes._fourier import NoSeries, definite_integral, fourier_series
from racahpy.so5._labels import natural, split, triplets
from racahpy.so5._nodes import Xi
from racahpy.so5._sizes import check_harmonic

__all__ = [
    "Tensor",
    "coupled_product",
    "gamma",
    "generating_functions",
    "gram_schmidt",
    "monomial",
    "monomials",
    "overlap",
    "triple_overlap",
    "xi_coupling",
]

gamma = Symbol("gamma", real=True)
_EULER = symbols("theta1:4", real=True)
_NUMBERS = symbols("L1 K1 L2 K2 L M", integer=True)


def _in_multiple_angles(f: Expr) -> Expr:
    try:
        series = fourier_series(f, gamma)
    except NoSeries:
        raise ValueError(f"{f} is not a polynomial in the sines and cosines of gamma") from None
    terms = []
    for (frequency, power, constant), weight in series.items():
        angle, size = Rational(frequency) * gamma, Rational(weight) * constant * gamma**power
        terms += [size * cos(angle), I * size * sin(angle)]
    return Add(*terms)


class Tensor:
    """The sum over even K >= 0 of ``components[K]`` times ``Xi(L, K, M, ...)``, for every M.

    The components are functions of this module's ``gamma``. Tensors of one L add, and a number
    multiplies them.

    >>> from sympy import cos
    >>> from racahpy.so5.construction import Tensor, gamma
    >>> 2 * Tensor(0, {0: cos(3 * gamma) ** 2})
    Tensor(0, {0: cos(6*gamma) + 1})
    """

    def __init__(self, L: Any, components: Mapping[int, Any]) -> None:
        self.L, found = natural(L, "L"), {}
        for K in sorted(components):
            if K not in range(2 * (self.L & 1), self.L + 1, 2):
                raise ValueError(f"K must be even and at most L, and not 0 for odd L, but is {K}")
            F = as_expression(components[K], "a component")
            F = F.xreplace({x: gamma for x in F.free_symbols if str(x) == gamma.name})
            found[int(K)] = _in_multiple_angles(F)
        self.components = MappingProxyType({K: F for K, F in found.items() if F != 0})

    def as_expr(self, M: Any, angle: Any, t1: Any, t2: Any, t3: Any) -> Expr:
        """The component M at gamma = angle, in terms of ``Xi``."""
        terms = self.components.items()
        return Add(*(F.subs(gamma, angle) * Xi(self.L, K, M, t1, t2, t3) for K, F in terms))

    def __add__(self, other: Tensor) -> Tensor:
        if not isinstance(other, Tensor):
            return NotImplemented
        if other.L != self.L:
            raise ValueError(f"tensors with L = {self.L} and L = {other.L} do not add")
        Ks = {*self.components, *other.components}
        return Tensor(self.L, {K: sum(x.components.get(K, 0) for x in (self, other)) for K in Ks})

    def __mul__(self, factor: Any) -> Tensor:
        if isinstance(factor, Tensor):
            raise TypeError("two tensors multiply by coupled_product(first, second, L)")
        return Tensor(self.L, {K: F * factor for K, F in self.components.items()})

    __rmul__ = __mul__

    def __sub__(self, other: Tensor) -> Tensor:
        return self + -1 * other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tensor) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return self.L, *self.components.items()

    def __repr__(self) -> str:
        return f"Tensor({self.L}, {dict(self.components)})"

    def latex(self) -> str:
        """The tensor for math mode, one K a line. It needs amsmath alone."""
        terms = self.components.items()
        lines = [rf"\left({latex(F)}\right) \xi^{{({self.L})}}_{{{K}}}" for K, F in terms] or ["0"]
        return r"\begin{aligned} & " + r" \\ & + ".join(lines) + r" \end{aligned}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"


def generating_functions() -> tuple[Tensor, Tensor, Tensor, Tensor]:
    """The four functions (15), of degrees 1, 2, 3 and 3.

    >>> from racahpy.so5 import construction
    >>> construction.generating_functions()[1]
    Tensor(2, {0: cos(2*gamma), 2: -sin(2*gamma)})
    """
    return (
        Tensor(2, {0: cos(gamma), 2: sin(gamma)}),
        Tensor(2, {0: cos(2 * gamma), 2: -sin(2 * gamma)}),
        Tensor(0, {0: cos(3 * gamma)}),
        Tensor(3, {2: sin(3 * gamma)}),
    )


@cache
def _coupling_rule() -> Expr:
    L1, K1, L2, K2, L, M = _NUMBERS
    m1, m2 = symbols("m1 m2")
    both = Xi(L1, K1, m1, *_EULER) * Xi(L2, K2, m2, *_EULER)
    return simplify(RacahSum(ClebschGordan(L1, m1, L2, m2, L, M) * both, m1, m2))


@lru_cache(maxsize=16384)
def _xi_share(L1: int, K1: int, L2: int, K2: int, L: int, K: int) -> Expr:
    # At zero angles the component M = K holds xi_K alone.
    point = dict(zip((*_NUMBERS, *_EULER), (L1, K1, L2, K2, L, K, 0, 0, 0)))
    return evaluate(_coupling_rule(), point) / Xi(L, K, K, 0, 0, 0).expand(func=True)


def xi_coupling(L2: Any, K2: Any, L1: Any, K1: Any, L: Any) -> Tensor:
    """The product [xi(L2, K2) x xi(L1, K1)] of rank L, eqs. (23) and (24).

    >>> from racahpy.so5 import construction
    >>> construction.xi_coupling(2, 2, 2, 2, 4)
    Tensor(4, {0: sqrt(35)/35, 4: 1})
    """
    L1, K1, L2, K2, L = (natural(x, "an L or K") for x in (L1, K1, L2, K2, L))
    Ks = {K1 + K2, abs(K1 - K2)}.intersection(range(2 * (L & 1), L + 1, 2))
    return Tensor(L, {K: _xi_share(L1, K1, L2, K2, L, K) for K in Ks})


def coupled_product(second: Tensor, first: Tensor, L: Any) -> Tensor:
    """[second x first] of rank L. As in eq. (14), ``first`` has the coefficient's first column.

    >>> from racahpy.so5 import construction
    >>> Q = construction.generating_functions()[0]
    >>> construction.coupled_product(Q, Q, 2)
    Tensor(2, {0: -2*sqrt(7)*cos(2*gamma)/7, 2: 2*sqrt(7)*sin(2*gamma)/7})
    """
    parts = defaultdict(list)
    for K2, G in second.components.items():
        for K1, F in first.components.items():
            for K, share in xi_coupling(second.L, K2, first.L, K1, L).components.items():
                parts[K].append(share * F * G)
    return Tensor(L, {K: Add(*terms) for K, terms in parts.items()})


@lru_cache(maxsize=1024)
def _stretched(powers: tuple[int, ...]) -> Tensor:
    if not any(powers):
        return Tensor(0, {0: 1 / sqrt(2)})
    k = next(k for k, power in enumerate(powers) if power)
    rest = _stretched(tuple(power - (n == k) for n, power in enumerate(powers)))
    factor = generating_functions()[k]
    return coupled_product(factor, rest, factor.L + rest.L)


def monomial(N: Any, t: Any, L: Any) -> Tensor:
    """The product of generating functions with degree N, rank L and t factors of the third.

    >>> from racahpy.so5 import construction
    >>> construction.monomial(4, 1, 2).components[0]
    sqrt(2)*cos(2*gamma)/2 + sqrt(2)*cos(4*gamma)/2
    """
    N, t, L = natural(N, "N"), natural(t, "t"), natural(L, "L")
    if t not in triplets(N, L):
        choices = list(triplets(N, L)) or "no value"
        raise ValueError(f"there is no monomial (N, t, L) = {N, t, L}; t may have {choices}")
    check_harmonic(N, L)
    n, odd = split(L)
    j = N - n - 3 * odd - 3 * t
    return _stretched((n - j, j, t, odd))


def monomials(vmax: Any, L: Any) -> dict[tuple[int, int, int], Tensor]:
    """The monomials of one L up to degree vmax, by (N, t, L), in rising N and then t.

    >>> from racahpy.so5 import construction
    >>> list(construction.monomials(6, 6))
    [(3, 0, 6), (4, 0, 6), (5, 0, 6), (6, 0, 6), (6, 1, 6)]
    """
    L, degrees = natural(L, "L"), range(natural(vmax, "vmax") + 1)
    return {(N, t, L): monomial(N, t, L) for N in degrees for t in triplets(N, L)}


@cache
def _xi_integral() -> Expr:
    L, K, _, _, _, M = _NUMBERS
    xi = Xi(L, K, M, *_EULER)
    return simplify(RotationIntegral(conjugate(xi) * xi, *_EULER))


def overlap(bra: Tensor, ket: Tensor) -> Expr:
    """The integral over the four-sphere of the conjugate of one tensor times another, at equal M.

    >>> from racahpy.so5 import construction
    >>> Q = construction.generating_functions()[0]
    >>> construction.overlap(Q, Q)
    32*pi**2/15
    """
    L, K, _, _, _, M = _NUMBERS
    shared = [k for k in bra.components if k in ket.components and bra.L == ket.L]
    weights = (evaluate(_xi_integral(), {L: ket.L, K: k, M: 0}) for k in shared)
    terms = (w * conjugate(bra.components[k]) * ket.components[k] for k, w in zip(shared, weights))
    return definite_integral(Add(*terms) * sin(3 * gamma), gamma, S.Zero, pi / 3)


def gram_schmidt(tensors: Iterable[Tensor] | Mapping[Any, Tensor]) -> list[Tensor]:
    """Orthonormal tensors, in the given order. From ``monomials`` they are the harmonics.

    >>> from racahpy.so5 import construction
    >>> construction.gram_schmidt(construction.monomials(3, 0))
    [Tensor(0, {0: sqrt(6)/(8*pi)}), Tensor(0, {0: 3*sqrt(2)*cos(3*gamma)/(8*pi)})]
    """
    done: list[Tensor] = []
    for tensor in tensors.values() if isinstance(tensors, Mapping) else tensors:
        shares = [(overlap(x, tensor), x) for x in done]
        rest = reduce(Tensor.__sub__, (share * x for share, x in shares if share != 0), tensor)
        if (norm := overlap(rest, rest)) == 0:
            raise ValueError(f"tensor number {len(done) + 1} is a combination of those before it")
        done.append(rest * (1 / sqrt(norm)))
    return done


def triple_overlap(bra: Tensor, operator: Tensor, ket: Tensor) -> Expr:
    """The reduced element <bra||operator||ket>, eq. (21).

    >>> from racahpy.so5 import construction
    >>> one, two = construction.gram_schmidt(construction.monomials(2, 2))
    >>> construction.triple_overlap(two, one, one)
    -5*sqrt(42)/(28*pi)
    """
    return sqrt(2 * bra.L + 1) * overlap(bra, coupled_product(operator, ket, bra.L))
