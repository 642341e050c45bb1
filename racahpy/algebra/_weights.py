"""Polynomial weights in a sum are operators, and so further vertices of its graph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Dummy, Expr, Poly, S, expand, factor

from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import HALF, ZERO, Lin, constant
from racahpy.algebra._loop import Rule, exhaust, total_size
from racahpy.algebra._scalars import take_polynomial
from racahpy.algebra._term import Outcome, Term
from racahpy.nodes import SmallD

_HIGHEST_RANK = 6


def insert_operators(facts: Facts, rules: Sequence[Rule]) -> Outcome | None:
    """m is the operator Jz, and x(x + 1) is the square of a sum of two angular momenta."""
    old = facts.term
    # With a projection m - q, a weight in m comes back as one in q. So each index has one turn.
    for index in (x for x in old.indices if x not in old.context.trying):
        term = old.copy()
        polynomial = take_polynomial(term, index)
        if polynomial is None or polynomial.degree() > _HIGHEST_RANK:
            continue
        for name, candidate in (
            *(
                ("a power of m is a tensor operator", c)
                for c in _multipoles(term, polynomial, facts)
            ),
            *(
                ("x(x + 1) is a scalar product", c)
                for c in _scalar_products(term, polynomial, facts)
            ),
        ):
            with old.context.trial(insert_operators), old.context.trial(index):
                terms = exhaust(candidate, rules)
            if total_size(terms)[0] < old.size[0]:
                return Outcome(name, [_with_cosines(x, old) for x in terms])
    return None


def _with_cosines(term: Term, old: Term) -> Term:
    """A turned operator leaves a d function of its own small rank, which reads better in full."""
    term = term.copy()
    for d in term.rotations.copy():
        if not any(x.terms for x in d[:3]) and all(d[:4] != x[:4] for x in old.rotations):
            term.rotations.remove(d)
            term.rest *= SmallD(*(x.expr for x in d[:4])).expand(func=True)
    return term


def _in_terms_of(polynomial: Poly, form: Lin, t: Expr) -> Poly:
    index = polynomial.gen
    value = (t - form.without(index).expr) * form[index]
    return Poly(polynomial.as_expr().xreplace({index: value}), t)


def _multipoles(term: Term, polynomial: Poly, facts: Facts) -> Iterator[list[Term]]:
    """Expand in the polynomials ``(-1)**(j - m)*ThreeJ(j, k, j, -m, 0, m)`` of one line."""
    index, t = polynomial.gen, Dummy("t")
    lines = [(j, m) for s in term.three_js for j, m in zip(s, s[3:])]
    lines += [(d.j, m) for d in term.rotations for m in (d.m, d.k)]
    if not (slots := [(j, m) for j, m in lines if abs(m[index]) == 1]):
        return
    options = ((_in_terms_of(polynomial, m, t), j, m) for j, m in slots)
    left, j, m = min(options, key=lambda o: len(o[0].free_symbols))
    # Chebyshev's discrete polynomials: those symbols times sqrt((2j + k + 1)!/(2j - k)!).
    size = (2 * j + 1).expr
    basis = [S.One, 2 * t]
    for k in range(1, left.degree()):
        basis.append(
            ((2 * k + 1) * 2 * t * basis[k] - k * (size**2 - k**2) * basis[k - 1]) / (k + 1)
        )
    terms, remainder = [], left.as_expr()
    for k in reversed(range(left.degree() + 1)):
        share = expand(remainder).coeff(t, k) / expand(basis[k]).coeff(t, k)
        remainder -= share * basis[k]
        terms.append(part := term.copy())
        part.rest *= factor(share)
        if k:
            part.three_js.append((j, constant(k), j, -m, ZERO, m))
            part.phase += j - m
            for n in range(1 - k, k + 2):
                part.weigh(2 * j + n, HALF)
    yield terms


def _scalar_products(term: Term, polynomial: Poly, facts: Facts) -> Iterator[list[Term]]:
    """Expand in powers of a.b, which is a 6j symbol in each triad (a, b, x). Edmonds (7.1.6)."""
    index, t = polynomial.gen, Dummy("t")
    places = ((s[n], s[n - 1], s[n - 2]) for s in facts.triads for n in range(3))
    seen = set()
    for x, a, b in places:
        if abs(x[index]) != 1 or a[index] or b[index] or frozenset((a, b)) in seen:
            continue
        seen.add(frozenset((a, b)))
        left, remainder = _in_terms_of(polynomial, x, t).div(Poly(2 * t + 1, t))
        if not remainder.is_zero or left.degree() < 2:
            return
        product = Poly((t * (t + 1) - a.expr * (a.expr + 1) - b.expr * (b.expr + 1)) / 2, t)
        terms, power = [], term.copy()
        power.dimension(x, 1)
        while not left.is_zero:
            left, share = left.div(product)
            if share.degree() > 0:
                return
            terms.append(power.copy())
            terms[-1].rest *= factor(share.as_expr())
            power.six_js.append((a, b, x, b, a, constant(1)))
            power.phase += a + b + x
            for base in a, a + 1, 2 * a + 1, b, b + 1, 2 * b + 1:
                power.weigh(base, HALF)
        yield terms
