"""Reading a potential, and refusing one that has no discrete spectrum."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from sympy import Add, Dummy, Expr, Float, Poly, Rational, S, cos, legendre, pi, sqrt

from racahpy.oscillator._elements import in_harmonic_terms
from racahpy.oscillator._operators import terms_of
from racahpy.oscillator._variables import beta, gamma, in_our_coordinates

# The coefficient of each beta**p * cos(3 gamma)**m, by (p, m).
Terms = dict[tuple[Any, int], Any]

_X = Dummy("x")


def as_expr(terms: Terms) -> Expr:
    return Add(*(c * beta**p * cos(3 * gamma) ** m for (p, m), c in terms.items()))


def _shown(terms: Terms) -> str:
    """Terms with float coefficients, as short as they were probably typed."""

    def short(x: float) -> Expr:
        return S(int(x)) if x == int(x) and abs(x) < 1e9 else S(x).evalf(6)

    return str(as_expr({(short(p), m): short(c) for (p, m), c in terms.items()}))


def _term_by_term(potential: Expr) -> None:
    """Raise an error that names the first term that is not supported."""
    for addend in Add.make_args(potential):
        try:
            terms_of(addend)
        except ValueError as error:
            if type(error) is not ValueError:
                raise
            raise ValueError(
                f"the term {addend} is not supported: a potential is a polynomial in beta and "
                "cos(3*gamma), with terms down to 1/beta**2"
            ) from None


def _scalar_part(potential: Expr) -> Terms:
    """A potential that holds ``T`` or ``Alpha``, as terms in beta and cos(3 gamma)."""
    found: Terms = defaultdict(lambda: S.Zero)
    parts = in_harmonic_terms(potential)
    if stray := {key for key in parts if key[1][2]}:
        guilty = next(x for x in Add.make_args(potential) if stray & set(in_harmonic_terms(x)))
        raise ValueError(
            f"the potential is not a scalar: its term {guilty} changes under rotations"
        )
    for (p, (v, _, _), _), c in parts.items():
        shape = sqrt(2 * v + 3) / (4 * pi) * legendre(v // 3, _X)
        for (m,), weight in Poly(shape, _X).terms():
            found[p, m] += c * weight
    return found


def read_potential(potential: Any, is_rigid: bool) -> Terms:
    """The terms of a scalar potential. Their coefficients may hold parameters."""
    potential = in_our_coordinates(potential, "the potential")
    try:
        terms = terms_of(potential)
    except ValueError:
        _term_by_term(potential)
        raise
    found: Terms = {}
    if any(x.tensors for x in terms):
        # (-1)**m is a float for m < 0, and floats would not cancel between the components.
        found = _scalar_part(
            potential.xreplace({x: Rational(str(x)) for x in potential.atoms(Float)})
        )
    else:
        for c, p, m, _ in terms:
            found[p, m] = found.get((p, m), S.Zero) + c
    found = {key: c for key, c in found.items() if c != 0}
    for (p, m), c in found.items():
        term = as_expr({(p, m): c})
        if not p.is_number or not p.is_real or p < -2:
            raise ValueError(
                f"the term {term} is not supported: a power of beta must be a number from -2 up"
            )
        if is_rigid and p != 0:
            raise ValueError(f"a rigid potential depends on gamma alone, but has the term {term}")
    return found


def real_number(x: Expr, what: str) -> float:
    if x.free_symbols:
        names = ", ".join(sorted(map(str, x.free_symbols)))
        raise ValueError(f"{what} needs a number for {names}; a Model takes parameters")
    try:
        value = complex(x)
    except TypeError:
        value = complex("nan")
    if value.imag != 0 or not abs(value) < float("inf"):
        raise ValueError(f"{what} must be real and finite, not {x}")
    return value.real


def with_numbers(terms: Terms, values: Mapping[Expr, Any]) -> Terms:
    """The terms in floats."""
    found: Terms = defaultdict(float)
    for (p, m), c in terms.items():
        number = S(c.xreplace(values))
        if not (number.is_Float and number.is_finite or number.is_Rational):
            real_number(number, f"the coefficient of the term {as_expr({(p, m): c})}")
        found[float(p), m] += float(number)
    return {key: c for key, c in found.items() if c}


def _lowest(terms: Terms, exponent: int) -> tuple[Expr, Expr]:
    """The least value over gamma at beta = 10**exponent, and the cosine at which it lies."""
    parts = (Rational(c) * S(10) ** round(exponent * p) * _X**m for (p, m), c in terms.items())
    poly = Poly(Add(*parts), _X)
    width = Rational(1, 10 ** (20 + round(exponent * max(p for p, _ in terms))))
    turning = (
        poly.diff().sqf_part().intervals(inf=-1, sup=1, eps=width) if poly.degree() > 1 else []
    )
    places = [S.NegativeOne, S.One, *(ends[0] for ends, _ in turning)]
    return min((poly.eval(x), x) for x in places)


def check_confining(terms: Terms) -> None:
    """Refuse float terms that fall without bound, or do not rise, at large beta."""
    rising = {(p, m): c for (p, m), c in terms.items() if p > 0}
    if not rising:
        raise ValueError(
            f"the potential {_shown(terms)} does not confine: no term grows with beta. "
            "For a fixed beta use solve_rigid"
        )
    top = max(p for p, _ in rising)
    leading = {(p, m): c for (p, m), c in rising.items() if p == top}
    if leading.get((top, 0), 0) > sum(abs(c) for (_, m), c in leading.items() if m):
        return
    least, x = _lowest(leading, 0)
    if least > (noise := 1e-14 * sum(map(abs, leading.values()))):
        return
    guilty = leading
    if least >= -noise:
        # The leading terms vanish along a valley, so the others decide.
        lifted = {**rising, (top, 0): Rational(rising.get((top, 0), 0)) - min(least, 0)}
        (near, _), (far, x) = _lowest(lifted, 20), _lowest(lifted, 40)
        if far >= -1 or far > 2 * near:
            return
        guilty = {key: c for key, c in rising.items() if key not in leading} or leading
    falling = {(p, m): c for (p, m), c in guilty.items() if c * x**m < 0} or guilty
    raise ValueError(
        f"the potential is unbounded below: its term {_shown(falling)} wins at large beta"
    )


def check_core(terms: Terms, lowest: float) -> None:
    """``lowest`` is the least eigenvalue of Lambda**2 plus 2 mass times the terms in 1/beta**2."""
    if lowest <= -9 / 4:
        core = _shown({(p, m): c for (p, m), c in terms.items() if p == -2})
        raise ValueError(
            f"the energy is unbounded below: the term {core} pulls the nucleus into beta = 0; "
            "a constant c/beta**2 needs 2*mass*c > -9/4"
        )
