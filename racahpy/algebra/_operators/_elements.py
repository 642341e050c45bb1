"""Matrix elements, reduced matrix elements and overlaps."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from typing import Any

from sympy import Add, Expr, Mul, S, expand_mul, sqrt

from racahpy.algebra import _simplify as engine
from racahpy.algebra._operators._factors import Factor, Pair, Single
from racahpy.algebra._operators._states import Ket, changed, check_parts, leaves
from racahpy.algebra._operators._tensors import TERMS, Components, TensorOperator, Word, as_tensor
from racahpy.algebra._operators._uncouple import Uncoupling, group
from racahpy.algebra._operators._wigner_eckart import EDMONDS, checked_convention, wigner_eckart
from racahpy.nodes import evaluate

States = tuple[Ket, ...]


def _states(given: Any, side: str) -> States:
    states = tuple(given) if isinstance(given, tuple | list) else (given,)
    if not states or not all(isinstance(x, Ket) for x in states):
        raise TypeError(f"the {side} must be a Ket or a list of Kets, not {given!r}")
    if len(states) > 1:
        check_parts(tuple(x for state in states for x in state.parts))
        if any(x.m is None for x in states):
            raise ValueError(
                f"each state in a product needs its projection, but the {side} is {given}"
            )
    return states


def _sides(bra: Any, ket: Any) -> tuple[States, States]:
    """Both sides as products, checked to be states of one system."""
    sides = _states(bra, "bra"), _states(ket, "ket")
    left, right = ({x.on: x for state in side for x in leaves(state)} for side in sides)
    if left.keys() != right.keys():
        raise ValueError(f"the bra has the parts {list(left)}, but the ket has {list(right)}")
    for a in left.values():
        b = right[a.on]
        if len(a.labels) != len(b.labels) or (a.K is None) != (b.K is None):
            raise ValueError(
                f"{a} and {b} are states of one part, so they need the same kinds of label"
            )
    return sides


def _terms(factor: Factor, bra: States, ket: States) -> list[Factor]:
    """The factor as a sum, in which a J of parts that neither side couples is that of each."""
    if isinstance(factor, Pair):
        choices = _choices([factor.first, factor.second], bra, ket)
        return [Pair(a, b, factor.rank, factor.style) for a, b in choices]
    parts = [x for state in ket for x in state.parts]
    if missing := [x for x in factor.on if x not in parts]:
        raise ValueError(f"{factor} acts on {missing[0]!r}, but the states have the parts {parts}")
    if factor.kind != "J" or group(bra + ket, factor.on or parts):
        return [factor]
    return [Single("J", "J", S.One, (x,)) for x in factor.on or parts]


def _choices(factors: Iterable[Factor], bra: States, ket: States) -> Iterable[tuple[Factor, ...]]:
    options = [_terms(x, bra, ket) for x in factors]
    TERMS.check(prod(map(len, options)), "the number of terms in a product of operators")
    return product(*options)


def _reduced(bra: Ket, factor: Factor, ket: Ket, convention: str, simplify: bool) -> list[Expr]:
    """The terms of a reduced element on Edmonds' scale, in nodes of the convention."""
    sides, found = ((changed(bra, m=None),), (changed(ket, m=None),)), []
    for term in _terms(factor, *sides):
        uncoupling = Uncoupling(*sides)
        uncoupling.close(term)
        found.append(uncoupling.written(convention, is_recoupled=simplify))
    return found


def _sandwiched(
    bra: States, word: Word, ket: States, convention: str, simplify: bool
) -> list[Expr]:
    """The terms of the element of a product of components."""
    if simplify and len(bra) == len(ket) == len(word) == 1:
        (a,), ((factor, q),), (b,) = bra, word, ket
        if (geometry := wigner_eckart(a.j, a.m, factor.rank, q, b.j, b.m)) != 0:
            return [geometry * x for x in _reduced(a, factor, b, convention, simplify)]
    found = []
    for factors in _choices((x for x, _ in word), bra, ket):
        uncoupling = Uncoupling(bra, ket)
        uncoupling.sandwich([(x, q) for x, (_, q) in zip(factors, word)])
        found.append(uncoupling.written(convention, is_recoupled=simplify))
    return found


def _total(terms: Sequence[tuple[Expr, Expr]], simplify: bool) -> Expr:
    """The sum of coefficients times elements."""
    if not simplify:
        return Add(*(Mul(*term) for term in terms))
    numbers, formulas = [], []
    for weight, element in terms:
        if element.free_symbols or not (element := evaluate(element)).is_number:
            formulas.append(weight * element)
        else:
            numbers.append(expand_mul(weight * element) if weight.is_number else weight * element)
    return engine.simplify(Add(*numbers, *formulas)) if formulas else Add(*numbers)


def reduced_element(
    bra: Ket, operator: Any, ket: Ket, convention: str = EDMONDS, *, simplify: bool = True
) -> Expr:
    """The reduced matrix element of a tensor operator between two multiplets.

    It is written as a sum over the projections of the uncoupled parts, and ``simplify`` reduces
    that. With ``simplify=False`` the sum itself comes back, for ``derive`` or ``diagram``.
    ``convention`` is ``"edmonds"`` or ``"brink-satchler"``, for the result and for its nodes.

    >>> import racahpy as rp
    >>> j = rp.momenta("j")
    >>> rp.drop_guards(rp.reduced_element(rp.Ket(j), rp.TensorOperator.J(), rp.Ket(j)))
    sqrt(j)*sqrt(j + 1)*sqrt(2*j + 1)
    >>> rp.reduced_element(rp.Ket(2), rp.TensorOperator.J(), rp.Ket(2), "brink-satchler")
    sqrt(6)
    """
    convention, tensor = checked_convention(convention), as_tensor(operator)
    (bra, *_), (ket, *_) = _sides(bra, ket)
    for state in bra, ket:
        if state.m is not None:
            raise ValueError(f"a reduced element has no projections: leave m out of {state}")
    scale = S.One if convention == EDMONDS else 1 / sqrt(2 * bra.j + 1)
    return _scaled(bra, tensor, ket, scale, convention, simplify)


def _scaled(
    bra: Ket, tensor: TensorOperator, ket: Ket, scale: Expr, convention: str, simplify: bool
) -> Expr:
    terms = [
        (weight, scale * x)
        for factor, weight in tensor.terms
        for x in _reduced(bra, factor, ket, convention, simplify)
    ]
    return _total(terms, simplify)


def matrix_element(
    bra: Any, operator: Any, ket: Any, convention: str = EDMONDS, *, simplify: bool = True
) -> Expr:
    """The element <bra| operator |ket> of a component, a scalar or a polynomial in those.

    A side is a ``Ket``, or a list of them for an uncoupled product. A scalar needs no
    projections: between multiplets the result is the element at any common m. ``convention``
    chooses the ``ReducedElement`` nodes of the result, and ``simplify=False`` gives the sum over
    projections that it is derived from.

    >>> import racahpy as rp
    >>> L, S = rp.TensorOperator.J(on="L"), rp.TensorOperator.J(on="S")
    >>> level = rp.CoupledKet(rp.Ket(1, on="L"), rp.Ket(0.5, on="S"), 1.5)
    >>> rp.matrix_element(level[1.5], (L + 2 * S).z, level[1.5])
    2
    >>> rp.matrix_element(level, rp.scalar_product(L, S), level)
    1/2
    """
    convention = checked_convention(convention)
    left, right = _sides(bra, ket)
    bare = [x for x in left + right if x.m is None]
    if len(bare) == 2 and not isinstance(operator, Components):
        Components.of(operator)  # refuses a rank other than 0
        scale = 1 / sqrt(2 * left[0].j + 1)
        return _scaled(left[0], as_tensor(operator), right[0], scale, convention, simplify)
    if bare:
        raise ValueError(f"{bare[0]} needs a projection here, as in ket[m]")
    terms = [
        (weight, x)
        for word, weight in Components.of(operator).terms
        for x in _sandwiched(left, word, right, convention, simplify)
    ]
    return _total(terms, simplify)


def overlap(bra: Any, ket: Any, *, simplify: bool = True) -> Expr:
    """The overlap <bra|ket>: between two coupling trees it is their recoupling coefficient.

    The arguments are those of ``matrix_element``. Parts are matched by their names.

    >>> import racahpy as rp
    >>> a, b, c = (rp.Ket(0.5, on=n) for n in (1, 2, 3))
    >>> left = rp.CoupledKet(rp.CoupledKet(a, b, 0), c, 0.5)
    >>> rp.overlap(left, rp.CoupledKet(a, rp.CoupledKet(b, c, 1), 0.5))
    sqrt(3)/2
    """
    return matrix_element(bra, 1, ket, simplify=simplify)
