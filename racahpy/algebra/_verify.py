"""Verdicts on equations: a proof, a counterexample, or neither."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sympy import (
    Add,
    Basic,
    Eq,
    Expr,
    Integral,
    Mul,
    Piecewise,
    S,
    Sum,
    cancel,
    count_ops,
    exp,
    factor,
)
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from racahpy._limits import LimitError
from racahpy.algebra._collect import collect, quotient
from racahpy.algebra._edges import with_weight_guards
from racahpy.algebra._sampling import compared
from racahpy.algebra._simplify import Run, as_scalar, check_effort
from racahpy.algebra._term import Term
from racahpy.algebra._tidy import tidy
from racahpy.algebra._write import write
from racahpy.nodes import Binder, Node
from racahpy.nodes._toolbox import couple

_LONGEST_TO_EXPAND = 600  # operations


@dataclass(frozen=True, repr=False)
class Verdict:
    """What ``verify`` returns. It counts as true only if the equation is proved.

    ``holds`` is True, False or None. If it is False, the sides have the different ``values`` at
    the ``counterexample``, and a ``correction`` that is not None has been proved to give
    ``lhs = correction*rhs``. If it is None, they agreed at ``points`` points where they are not 0.

    >>> import racahpy as rp
    >>> verdict = rp.verify(rp.parse("RacahSum(SmallD(j, m, k, beta)**2, m)"), 1)
    >>> verdict.holds, verdict.correction
    (False, Projection(j, k))
    """

    holds: bool | None
    counterexample: dict[Basic, Expr] | None = None
    values: tuple[Expr, Expr] | None = None
    correction: Expr | None = None
    points: int = 0

    def __bool__(self) -> bool:
        return self.holds is True

    def __repr__(self) -> str:
        if self.holds:
            return "proved"
        if self.counterexample is None or self.values is None:
            return f"undecided: no proof, and the sides agree at {self.points} non-zero points"
        where = ", ".join(f"{x} = {value}" for x, value in self.counterexample.items())
        left, right = (x if count_ops(x) < 12 else x.evalf(10, chop=True) for x in self.values)
        lines = [f"refuted: the sides are {left} and {right}" + f" at {where}" * bool(where)]
        if self.correction is not None:
            lines.append(f"it holds with the right side multiplied by {self.correction}")
        return "\n".join(lines)


def verify(lhs: Any, rhs: Any = None, effort: int = 1) -> Verdict:
    """Whether two expressions, or the sides of an ``Eq``, are equal at every value.

    >>> import racahpy as rp
    >>> a, b, c = rp.momenta("a b c")
    >>> p, q, r = rp.projections("p q r")
    >>> rp.verify(rp.ThreeJ(a, b, c, p, q, r), rp.ThreeJ(b, c, a, q, r, p))
    proved
    >>> verdict = rp.verify(rp.ThreeJ(a, b, c, p, q, r), rp.ThreeJ(b, a, c, q, p, r))
    >>> verdict.holds, verdict.correction
    (False, (-1)**(a + b + c))
    """
    if rhs is None:
        if not isinstance(lhs, Eq):
            raise TypeError("verify takes two expressions, or one Eq that SymPy has left open")
        lhs, rhs = lhs.args
    lhs, rhs, effort = as_scalar(lhs, "verify"), as_scalar(rhs, "verify"), check_effort(effort)
    if _proves(lhs, rhs, effort):
        return Verdict(True)
    left, right = Run(lhs, effort), Run(rhs, effort)
    count, found = compared((lhs, rhs), (left.result(), right.result()))
    if found is None:
        return Verdict(None, points=count)
    point, values = found
    guesses = _corrections(left.terms, right.terms, values)
    correction = next((x for x in guesses if _proves(lhs, x * rhs, effort)), None)
    return Verdict(False, point, values, correction)


def _corrections(left: list[Term], right: list[Term], values: tuple[Expr, Expr]) -> Iterator[Expr]:
    for term in right[:8] if left else ():
        if (ratio := quotient(left[0], term)) is not None:
            yield Mul(*(factor(x) if x.is_rational_function() else x for x in Mul.make_args(ratio)))
    if (
        values[0] != 0
        and values[1] != 0
        and count_ops(values) < _LONGEST_TO_EXPAND
        and count_ops(ratio := (values[0] / values[1]).simplify()) < 6
    ):
        yield ratio


def _proves(lhs: Expr, rhs: Expr, effort: int) -> bool:
    if lhs.has(S.NaN) or rhs.has(S.NaN):
        return False
    if lhs == rhs:
        return True
    difference = lhs - rhs
    for reshape in None, _explicit, couple:
        try:
            if reshape is not None and (difference := reshape(old := difference)) == old:
                continue
            terms = Run(difference, effort).terms
        except LimitError:
            if reshape is None:
                raise
            return False
        if not (terms := [term for term in terms if not _is_zero(term.rest)]):
            return True
        guarded = [facts for facts in map(tidy, map(with_weight_guards, terms)) if facts]
        if all(_is_zero(term.rest) for _, term in collect(guarded)):
            return True
        # Writing turns d(j, 0, 0) into Legendre's function, which may then cancel.
        if (difference := Add(*map(write, terms))) == 0:
            return True
    return False


def _explicit(expr: Expr) -> Expr:
    """Functions of angles whose quantum numbers are numbers, as sines and cosines."""
    nodes = (x for x in expr.atoms(Node) if all(n.is_number for n in x.quantum_numbers))
    return expr.xreplace({x: x.expand(func=True) for x in nodes})


def _is_zero(scalar: Expr) -> bool:
    """Whether a factor vanishes as a rational function of exponentials and of all else in it."""
    if count_ops(scalar) > _LONGEST_TO_EXPAND or not scalar.is_commutative:
        return False
    for part in Mul.make_args(scalar):
        if part is S.Zero:
            return True
        if part.is_Add and not part.has(Binder, Sum, Integral, Piecewise):
            waves = part.expand(func=True).rewrite(TrigonometricFunction, exp).expand()
            if waves == 0 or (count_ops(waves) < _LONGEST_TO_EXPAND and cancel(waves) == 0):
                return True
    return False
