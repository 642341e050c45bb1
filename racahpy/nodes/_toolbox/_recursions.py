"""Listing the recursion relations of a node, stating one, and using it in an expression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import (
    And,
    Basic,
    Eq,
    Expr,
    I,
    MatrixBase,
    Mul,
    Piecewise,
    S,
    Symbol,
    conjugate,
    exp,
    sqrt,
)

from racahpy.nodes._angular import SmallD, WignerD, Ylm
from racahpy.nodes._base import Node, as_expression
from racahpy.nodes._binder import plain
from racahpy.nodes._coupling import ClebschGordan, SixJ, ThreeJ
from racahpy.nodes._sympy_forms import from_sympy
from racahpy.nodes._toolbox import _arrangements, _relations
from racahpy.nodes._toolbox._lookup import (
    as_count,
    as_node,
    chosen,
    entry_for,
    folded,
    has_complex_angles,
)
from racahpy.nodes._toolbox._writing import quotient, sign

_RULES: dict[type, dict[str, _relations.Relation]] = {
    SmallD: _relations.ROTATION,
    WignerD: _relations.ROTATION,
    Ylm: _relations.HARMONIC,
    ThreeJ: _relations.THREE_J,
    ClebschGordan: _relations.THREE_J,
    SixJ: _relations.SIX_J,
}
_MAPLE_NAMES = {x.replace("m", "p").replace("k", "q"): x for x in _relations.ROTATION}
_MAPLE_NAMES |= {"j->j1/2; c": "j->j-1/2; c", "j->j1/2; d": "j->j-1/2; d", "q->d+-": "k->k+-"}


def recursion_rules(node: Any) -> dict[int, str]:
    """The number and name of each recursion of a node or of its class.

    >>> import racahpy as rp
    >>> rp.recursion_rules(rp.Ylm)
    {1: 'l->l+-', 2: 'l->l+-; m-', 3: 'l->l+-; m+', 4: 'm->m+-'}
    """
    return dict(enumerate(entry_for(node, _RULES, "recursion_rules"), 1))


def recursion(node: Any, rule: int | str, *, position: int = 1) -> Eq:
    """``Eq(factor*node, sum of its neighbours)``, true at every value of the quantum numbers.

    The node is a d, D, Y, 3j, Clebsch-Gordan or 6j, and the rule a number or a name from
    ``recursion_rules``. In a coupling coefficient the rule singles out one momentum: the first,
    or the one at ``position``.

    >>> import racahpy as rp
    >>> beta = rp.angles("beta")
    >>> rp.recursion(rp.SmallD(1, 0, 0, beta), "j->j+-")
    Eq(cos(beta)*SmallD(1, 0, 0, beta), SmallD(0, 0, 0, beta)/3 + 2*SmallD(2, 0, 0, beta)/3)
    """
    if isinstance(node, conjugate):
        inner = as_node(node.args[0], _RULES, "recursion")
        factor, neighbours = (_conjugated(x, inner) for x in _sides(inner, rule, position))
        return Eq(Mul(factor, conjugate(inner), evaluate=factor != 0), neighbours, evaluate=False)
    node = as_node(node, _RULES, "recursion")
    factor, neighbours = _sides(node, rule, position)
    return Eq(Mul(factor, node, evaluate=factor != 0), neighbours, evaluate=False)


def apply_recursion(expr: Any, node: Any, rule: int | str, *, position: int = 1) -> Any:
    """The expression with a node, or every node of a class, replaced by its neighbours.

    The neighbours are divided by the factor of the rule, which cancels if the expression holds it.
    For quantum numbers that make the factor zero, the node stays.

    >>> import racahpy as rp
    >>> from sympy import cos
    >>> beta = rp.angles("beta")
    >>> rp.apply_recursion(cos(beta) * rp.SmallD(1, 0, 0, beta), rp.SmallD, 1)
    SmallD(0, 0, 0, beta)/3 + 2*SmallD(2, 0, 0, beta)/3
    """
    if isinstance(expr, MatrixBase):
        return expr.applyfunc(lambda x: apply_recursion(x, node, rule, position=position))
    if isinstance(expr, list | tuple):
        return [apply_recursion(x, node, rule, position=position) for x in expr]
    expr = from_sympy(expr if isinstance(expr, Basic) else as_expression(expr, "the expression"))
    rules = entry_for(node, _RULES, "apply_recursion")
    chosen(rule, list(rules), "recursion of this node", _MAPLE_NAMES)
    if isinstance(node, type):
        found = expr.atoms(node)
    else:
        node = _unbound(from_sympy(node))
        found = {x for x in expr.atoms(type(node)) if _unbound(x) == node}
    solved = {x: _solved(x, rule, position) for x in found}
    starred = (x for x in expr.atoms(conjugate) if x.args[0] in solved)
    return expr.xreplace(solved | {x: _conjugated(solved[x.args[0]], x.args[0]) for x in starred})


def _conjugated(side: Expr, node: Node) -> Expr:
    """The conjugate of a side of the node's relation, whose roots are real where they count."""
    if has_complex_angles(node):
        return conjugate(side)
    swaps = {x: conjugate(x) for x in side.atoms(WignerD, Ylm)}
    return side.xreplace(swaps | {x: exp(-x.exp) for x in side.atoms(exp) - node.atoms(exp)})


def _unbound(node: Expr) -> Expr:
    """The node with ordinary symbols for the indices of the sums around it."""
    return node.xreplace({x: plain(x) for x in node.atoms(Symbol) if plain(x) is not x})


def _solved(node: Node, rule: int | str, position: int) -> Expr:
    factor, neighbours = _sides(node, rule, position)
    if factor == 0:
        return node
    angles = {x for angle in node.angles for x in angle.free_symbols}
    fixed, moving = factor.as_independent(*angles, as_Add=True) if angles else (factor, S.Zero)
    parts = [fixed, moving and moving.as_independent(*angles, as_Add=False)[0]]
    is_useless = And(*(Eq(x, 0) for x in parts))
    return Piecewise((node, is_useless), (neighbours / factor, True))


def _sides(node: Node, rule: int | str, position: int) -> _relations.Sides:
    kind = type(node)
    rules = _RULES[kind]
    relation = rules[chosen(rule, list(rules), f"recursion of {kind.__name__}", _MAPLE_NAMES)]
    most = 1 if node.angle_count else 6 if kind is SixJ else 3
    first = as_count(position, f"the position in a {kind.__name__}", 1, most) - 1
    args, slots = list(node.args), tuple(range(len(node.quantum_numbers)))
    if kind is SixJ:
        slots = next(x for x in _arrangements.SIX_J if x[0] == first)
    elif not node.angle_count:
        slots = tuple((first + n) % 3 + row for row in (0, 3) for n in range(3))
    if kind is ClebschGordan:
        args = _arrangements.three_j_order(args)

    def near(*steps: Any) -> Expr:
        moved = list(args)
        for slot, step in zip(slots, steps):
            moved[slot] += step
        return _neighbour(kind, args, moved)

    angles = node.angles[1:2] if kind is WignerD else node.angles
    return relation(near, *(args[n] for n in slots), *angles)


def _neighbour(kind: type[Node], old: Sequence[Expr], new: Sequence[Expr]) -> Expr:
    """The new node, with the weight that lets D share the relations of d, and CG those of 3j."""
    steps = [x - y for x, y in zip(new, old)]
    if kind is WignerD:
        return exp(I * (steps[1] * old[3] + steps[2] * old[5])) * folded(kind, *new)
    if kind is not ClebschGordan:
        return folded(kind, *new)
    a, b, c, p, q, r = new
    value = sign(steps[0] - steps[1] - steps[5]) * folded(kind, a, p, b, q, c, -r)
    return quotient(sqrt(2 * old[2] + 1) * value, roots=[2 * c + 1]) if steps[2] else value
