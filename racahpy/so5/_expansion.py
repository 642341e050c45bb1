"""Products of harmonics as series in harmonics, and their integrals over the four-sphere.

Equation numbers are those of Caprio, Rowe and Welsh, Comput. Phys. Commun. 180 (2009) 1150.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from flint import fmpq
from sympy import (
    Add,
    Dummy,
    Expr,
    KroneckerDelta,
    Mul,
    S,
    conjugate,
    factorial,
    factorial2,
    pi,
    sqrt,
)

from racahpy.nodes import ClebschGordan, Projection, RacahSum, evaluate
from racahpy.nodes._base import as_expression
from racahpy.so5 import _surds
from racahpy.so5._cosines import cosine_powers
from racahpy.so5._guards import SO5ClebschGordan, SO5Label
from racahpy.so5._labels import multiplet
from racahpy.so5._nodes import Psi, Quadrupole
from racahpy.so5._reduced import SO5ReducedElement
from racahpy.so5._sizes import SENIORITY, SERIES_SENIORITY

CONSTANT = sqrt(3) / (4 * pi)  # the harmonic of seniority 0


class Member(NamedTuple):
    """The quantum numbers of a ``Psi``."""

    v: Expr
    alpha: Expr
    L: Expr
    M: Expr

    @classmethod
    def of(cls, psi: Psi) -> Member:
        return cls(*psi.quantum_numbers)

    @property
    def is_numbered(self) -> bool:
        return all(x.is_Integer for x in self[:3])


Series = dict[Member, Expr]
SCALAR = Member(S.Zero, S.One, S.Zero, S.Zero)


def same(first: Sequence[Expr], second: Sequence[Expr]) -> Expr:
    return Mul(*map(KroneckerDelta, first, second))


def isoscalar(first: Sequence[Expr], second: Sequence[Expr], third: Sequence[Expr]) -> Expr:
    """The reduced element of three labels over sqrt(2 L3 + 1): Racah's factorisation (25)."""
    coefficient = SO5ClebschGordan(*first[:3], *second[:3], *third[:3])
    return coefficient and coefficient * SO5ReducedElement(third[0], second[0], first[0])


def _share(first: Member, second: Member, third: Member) -> Expr:
    """The coefficient of the third harmonic in the product of the other two."""
    coupling = ClebschGordan(*first[2:], *second[2:], *third[2:])
    return coupling and coupling * isoscalar(first, second, third)


def _numbered_series(first: Member, second: Member) -> Iterator[tuple[Member, Expr]]:
    if SCALAR in (first, second):
        yield second if first == SCALAR else first, CONSTANT
        return
    for v in range(abs(first.v - second.v), first.v + second.v + 1, 2):
        for L in range(abs(first.L - second.L), min(first.L + second.L, 2 * v) + 1):
            for label in multiplet(v, L):
                third = Member._make([*map(S, label), first.M + second.M])
                if share := _share(first, second, third):
                    yield third, share


def open_series(first: Member, second: Member) -> tuple[Member, Expr]:
    """The general term of the product series, whose label is three new indices."""
    label = (Dummy(name, integer=True, nonnegative=True) for name in ("v", "alpha", "L"))
    third = Member._make([*label, first.M + second.M])
    return third, _share(first, second, third)


def _times(series: Series, member: Member) -> Series:
    found: dict[Member, list[tuple[fmpq, Expr]]] = defaultdict(list)
    for first, weight in series.items():
        weights = list(map(_surds.split, Add.make_args(weight)))
        for third, share in _numbered_series(first, member):
            square, rest = _surds.split(share)
            found[third] += [(x * square, other * rest) for x, other in weights]
    return {third: total for third, parts in found.items() if (total := _surds.total(parts)) != 0}


def _in_legendre(powers: dict[int, Expr]) -> Series:
    """A polynomial in cos(3 gamma). The harmonics with L = 0 are its Legendre polynomials."""
    found = defaultdict(list)
    for m, coefficient in powers.items():
        SENIORITY.check(3 * m, "the degree in gamma")
        for k in range(m, -1, -2):
            weight = sqrt(2 * k + 1) * factorial(m) / (factorial2(m - k) * factorial2(m + k + 1))
            found[SCALAR._replace(v=S(3 * k))].append(coefficient * weight)
    return {member: Add(*parts) / CONSTANT for member, parts in found.items()}


def series_of(powers: dict[int, Expr], members: Sequence[Member]) -> Series:
    """A polynomial in cos(3 gamma) times harmonics with numerical labels."""
    series = _in_legendre(powers)
    if len(members) + any(powers) > 1:
        degree = 3 * max(powers) + sum(x.v for x in members)
        SERIES_SENIORITY.check(degree, "the highest seniority in a product of harmonics")
    for member in members:
        series = _times(series, member)
    return series


def factors_at(
    product: Expr, angles: Sequence[Expr], kinds: Any = Psi
) -> tuple[dict[int, Expr], list[Any]]:
    """The polynomial in cos(3 gamma) and the harmonics of a product, or a ``ValueError``."""
    harmonics, rest = [], []
    for factor in Mul.make_args(product):
        base, times = factor.as_base_exp()
        is_ours = isinstance(base, kinds) and base.angles[:4] == tuple(angles)
        if is_ours and times.is_Integer and times > 0:
            SENIORITY.check(times, "the power of a harmonic")
            harmonics += [base] * int(times)
        elif factor.has(*angles[1:]):
            raise ValueError(f"{factor} is no harmonic of the angles {tuple(angles)}")
        else:
            rest.append(factor)
    scalar = Mul(*rest)
    return cosine_powers(scalar, angles[0]) if scalar.has(angles[0]) else {0: scalar}, harmonics


def operators_first(members: Sequence[Any]) -> list[Any]:
    """Operators, ket and bra. An operator's label is mostly known, and a bra looks conjugated."""

    def role(place: int) -> tuple[bool, bool, int]:
        label, M = members[place][:3], members[place].M
        is_turned = M.could_extract_minus_sign() and not M.is_number
        return is_turned, not all(x.is_Integer for x in label), -place

    return [members[place] for place in sorted(range(len(members)), key=role)]


def integral(members: Sequence[Member]) -> Expr:
    """The integral of a product of harmonics, none of them conjugated."""
    if len(members) > 3:
        third, share = open_series(*members[:2])
        return RacahSum(share * integral([third, *members[2:]]), *third[:3])
    if len(members) < 2:
        return integral([*members, SCALAR]) / CONSTANT
    *others, bra = operators_first(members)
    bra, phase = bra._replace(M=-bra.M), (-1) ** (bra.L + bra.M)
    if len(others) == 1:
        return phase * same(bra, others[0]) * SO5Label(*others[0][:3]) * Projection(*others[0][2:])
    return phase * _share(others[1], others[0], bra)


def integral_with(powers: dict[int, Expr], members: Sequence[Member]) -> Expr:
    """The same with a polynomial in cos(3 gamma). What has numerical labels is expanded first."""
    kept = [x for x in members if not x.is_numbered]
    numbered = sorted((x for x in members if x.is_numbered), key=lambda x: x.v)
    while numbered and len(kept) < 2:
        kept.append(numbered.pop())
    series = series_of(powers, numbered).items()
    parts = (
        (x, integral([*kept, y]) if y != SCALAR else CONSTANT * integral(kept)) for y, x in series
    )
    return _surds.total((fmpq(1), weight * value) for weight, value in parts)


def expand_in_harmonics(expr: Any, gamma: Any, t1: Any, t2: Any, t3: Any) -> Expr:
    """A polynomial in ``Quadrupole``, ``Psi`` and cos(3 gamma) as a linear combination of ``Psi``.

    A product of harmonics with symbolic labels becomes a ``RacahSum``.

    >>> import racahpy as rp
    >>> from racahpy import so5
    >>> omega = rp.angles("gamma t1 t2 t3")
    >>> so5.expand_in_harmonics(so5.Quadrupole(2, *omega) ** 2, *omega)
    4*sqrt(210)*pi*Psi(2, 1, 4, 4, gamma, t1, t2, t3)/105
    """
    angles = [as_expression(x, "an angle") for x in (gamma, t1, t2, t3)]
    if not all(x.is_Symbol for x in angles) or len(set(angles)) < 4:
        raise ValueError(f"the four angles must be different symbols, not {tuple(angles)}")
    expr = as_expression(expr, "the function").replace(lambda x: isinstance(x, RacahSum), evaluate)
    expr = expr.replace(
        lambda x: isinstance(x, conjugate) and isinstance(x.args[0], Psi | Quadrupole),
        lambda x: x.args[0].conjugated(),
    ).replace(lambda x: isinstance(x, Quadrupole), lambda x: x.unfold())
    # Perhaps only the sum of the terms with the same harmonics is a polynomial in cos(3 gamma).
    grouped: dict[Expr, list[Expr]] = defaultdict(list)
    for product in Add.make_args(expr.expand(power_exp=False, log=False, basic=False)):
        scalar, harmonics = product.as_independent(Psi, as_Add=False)
        grouped[harmonics].append(scalar)
    terms = []
    for harmonics, scalars in grouped.items():
        powers, factors = factors_at(Mul(harmonics, Add(*scalars)), angles)
        members = list(map(Member.of, factors))
        symbolic = [x for x in members if not x.is_numbered]
        for member, weight in series_of(powers, [x for x in members if x.is_numbered]).items():
            indices: list[Expr] = []
            for other in symbolic:
                member, share = (
                    (other, CONSTANT) if member == SCALAR else open_series(other, member)
                )
                indices += member[:3] if member is not other else ()
                weight *= share
            value = Psi(*member, *angles)
            terms += [RacahSum(x * value, *indices) for x in Add.make_args(weight)]
    return Add(*terms)
