"""From a SymPy expression to terms."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import product
from math import prod

from sympy import (
    Abs,
    Add,
    Basic,
    Dummy,
    Eq,
    Expr,
    I,
    Integral,
    KroneckerDelta,
    Or,
    Piecewise,
    Pow,
    S,
    StrictGreaterThan,
    StrictLessThan,
    Sum,
    conjugate,
    pi,
    preorder_traversal,
    sin,
)

from racahpy._limits import Limit
from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import HALF, ZERO, Lin, to_rational
from racahpy.algebra._ranges import confine
from racahpy.algebra._scalars import absorb_scalars, without_real_conjugates
from racahpy.algebra._term import Context, Index, Rotation, Term
from racahpy.algebra._write import separate, write
from racahpy.nodes import (
    Binder,
    ClebschGordan,
    NineJ,
    Node,
    Projection,
    RacahSum,
    RotationIntegral,
    SixJ,
    SmallD,
    SphereIntegral,
    ThreeJ,
    Triad,
    WignerD,
    Ylm,
)
from racahpy.nodes._support import assumed

PRODUCTS = Limit("PRODUCTS", 100_000)
STRUCTURE = Node, Binder, Sum, Integral, KroneckerDelta
_LISTS = {
    ThreeJ: "three_js",
    SixJ: "six_js",
    NineJ: "nine_js",
    Triad: "triads",
    Projection: "projections",
}


def survey(expr: Basic, context: Context) -> None:
    """Note which symbols stand as quantum numbers and as angles, and which nodes occur."""
    for e in preorder_traversal(expr):
        if isinstance(e, Node):
            context.seen.add(type(e).__name__)
            for arg in e.quantum_numbers:
                context.halves.update(x for x, c in Lin.of(arg).terms.items() if abs(c) == 1)
            for arg in e.angles:
                context.angles.update(x for x in Lin.of(arg).terms if _may_be_real(x))
        elif isinstance(e, KroneckerDelta):
            form = Lin.of(e.args[0] - e.args[1])
            context.halves.update(x for x in form.terms if x.is_Symbol and not x.is_real)
        elif isinstance(e, Binder):
            context.seen.add(type(e).__name__)


def _may_be_real(angle: Expr) -> bool:
    return not angle.has(I) and angle.is_real is not False


def read(expr: Expr, context: Context) -> list[Term]:
    """Terms whose sum is the expression."""
    if expr is S.Zero:
        return []
    if expr.is_Mul:
        return _product([read(factor, context) for factor in expr.args], context)
    if expr.is_Atom or not expr.has(*STRUCTURE):
        return [_foreign(expr, context)]
    if expr.is_Add:
        return [term for part in expr.args for term in read(part, context)]
    for kind, reader in _READERS:
        if isinstance(expr, kind) and (terms := reader(expr, context)) is not None:
            return terms
    inside = _simplified_inside(expr, context)
    return [_foreign(expr, context)] if inside == expr else read(inside, context)


def multiplied(term: Term, expr: Expr) -> list[Term]:
    """The term times an expression, which may hold its indices."""
    return [term.times(other) for other in read(expr, term.context)]


def _foreign(expr: Expr, context: Context) -> Term:
    term = Term(context, expr)
    if not expr.is_Number:
        absorb_scalars(term)
    return term


def _keeps_assumptions(index: Expr, low: Expr, high: Expr) -> bool:
    """Whether all values from low to high are what the index has been declared to be."""
    for form in assumed(index):
        first, second, last = (form.expr.xreplace({index: x}) for x in (low, low + 1, high))
        if form.is_whole and not (first.is_integer and second.is_integer):
            return False
        if not form.is_whole and not (first.is_nonnegative and last.is_extended_nonnegative):
            return False
    return True


def _simplified_inside(expr: Expr, context: Context) -> Expr:
    """A foreign function, with the sums and integrals in its arguments reduced."""
    if isinstance(expr, Sum | Integral):
        inner = expr.func(expr.function, *expr.limits[:-1]) if expr.limits[1:] else expr.function
        if isinstance(expr, Sum) and not _keeps_assumptions(*expr.limits[-1]):
            return expr
        reduced = context.simplify(inner)
        # An outer Sum or Integral would fold such a case out of this one, and free its variable.
        cases = (x.cond for cases in reduced.atoms(Piecewise) for x in cases.args)
        if reduced == inner or any(case.has(expr.limits[-1][0]) for case in cases):
            return expr
        return expr.func(reduced, expr.limits[-1])
    if isinstance(expr, Piecewise):
        return Piecewise(*((context.simplify(e), c) for e, c in expr.args))
    if not (expr.is_Function or expr.is_Pow) or not any(x.has(*STRUCTURE) for x in expr.args):
        return expr
    return expr.func(*(context.simplify(x) if isinstance(x, Expr) else x for x in expr.args))


def _product(factors: list[list[Term]], context: Context) -> list[Term]:
    PRODUCTS.check(prod(map(len, factors)), "the number of terms after multiplying out")
    terms = []
    for choice in product(*factors):
        terms.append(term := Term(context))
        for other in choice:
            term.absorb(other)
    return terms


def _power(expr: Expr, context: Context) -> list[Term] | None:
    base, times = expr.args
    if not (times.is_Integer and 0 < times <= 64):
        return None
    factors = [base] * int(times)
    if isinstance(base, Abs):
        if times % 2:
            return None
        mirror = without_real_conjugates(conjugate(base.args[0]), context)
        factors = [base.args[0], mirror] * int(times // 2)
    # Each copy is read anew, so that it gets indices of its own.
    return _product([read(factor, context) for factor in factors], context)


def _conjugate(expr: Expr, context: Context) -> list[Term] | None:
    terms = read(expr.args[0], context)
    for term in terms:
        scalars = term.rest
        for base, power in list(term.powers.items()):
            if power.denominator != 1:  # only the facts can tell that the root is real
                scalars *= base.expr ** to_rational(term.powers.pop(base))
        term.rest = without_real_conjugates(_conjugated(scalars), context)
        term.phase = -term.phase
        term.turns = {angle: -form for angle, form in term.turns.items()}
        if not all(end.is_real for ends in term.limits.values() for end in ends):
            return None
        # The same function with opposite projections matches the new exponentials.
        for n, d in enumerate(term.rotations):
            term.phase += d.m - d.k
            term.rotations[n] = d._replace(m=-d.m, k=-d.k, starred=not d.starred)
        absorb_scalars(term, Facts(term))
    return terms


def _conjugated(expr: Expr) -> Expr:
    """The conjugate, in which a node that knows its own conjugate bears no star."""
    expr = conjugate(expr)
    nodes = (x.args[0] for x in expr.atoms(conjugate) if isinstance(x.args[0], Node))
    found = {conjugate(x): x.conjugated() for x in nodes if all(map(_may_be_real, x.angles))}
    return expr.xreplace({old: new for old, new in found.items() if new is not None})


def _delta(expr: Expr, context: Context) -> list[Term]:
    return [Term(context, deltas=[Lin.of(expr.args[0] - expr.args[1])])]


def _node(expr: Node, context: Context) -> list[Term] | None:
    term, kind, args = Term(context), type(expr), tuple(map(Lin.of, expr.args))
    if kind is Projection and isinstance(expr.args[0], Abs) and not args[1]:
        term.wholes.append(Lin.of(expr.args[0].args[0]))
    elif kind in _LISTS:
        getattr(term, _LISTS[kind]).append(args)
        if kind is ThreeJ:
            context.orders.add(args[:3])
    elif kind is ClebschGordan:
        a, p, b, q, c, r = args
        term.three_js.append((a, b, c, p, q, -r))
        context.orders.add((a, b, c))
        term.phase = a - b + r
        term.dimension(c, HALF)
    elif kind in (SmallD, WignerD, Ylm):
        if not all(map(_may_be_real, expr.angles)):
            return None
        _add_rotation(term, kind, args)
    else:
        return _as_first_seen(expr, context) or _unfolded_product(expr, context)
    return [term]


def _as_first_seen(node: Node, context: Context) -> list[Term] | None:
    """Of the symmetric forms of a foreign node only one is used, so that like terms meet."""
    if node not in context.spellings and (forms := node.equal_forms()):
        context.spellings[node] = node
        for factor, form in forms:
            context.spellings.setdefault(form, node / factor)
    spelling = context.spellings.get(node, node)
    return None if spelling == node else read(spelling, context)


def _add_rotation(term: Term, kind: type, args: tuple[Lin, ...]) -> None:
    if kind is SmallD:
        d = Rotation(args[0], args[1], args[2], args[3])
    elif kind is WignerD:
        j, m, k, alpha, beta, gamma = args
        d = Rotation(j, m, k, beta, alpha, gamma, "D")
        term.context.orders.add((alpha.unsigned(), gamma.unsigned()))
    else:
        l, m, theta, phi = args
        d = Rotation(l, m, ZERO, theta, -phi, ZERO, "Y")
        term.rest = 1 / (2 * pi**S.Half)
        term.dimension(l, HALF)
    term.rotations.append(d)
    term.turn(d.alpha, -d.m)
    term.turn(d.gamma, -d.k)


def _unfolded_product(node: Node, context: Context) -> list[Term] | None:
    """Another name for one product of our symbols is always seen through."""
    if node.rules or (unfolded := node.unfold()) is None:
        return None
    if unfolded.has(Binder, Sum, Integral, Piecewise) or any(
        x.has(Node) for x in unfolded.atoms(Add)
    ):
        return None
    survey(unfolded, context)
    return read(without_real_conjugates(unfolded, context), context)


def _opened(function: Expr, variables: Iterable[Expr], **facts: bool) -> tuple[Expr, list[Dummy]]:
    fresh = {x: Dummy(x.name, **facts) for x in variables}
    return function.xreplace(fresh), list(fresh.values())


def _racah_sum(expr: RacahSum, context: Context) -> list[Term]:
    function, indices = _opened(expr.function, expr.bound_symbols, rational=True)
    terms = read(without_real_conjugates(function, context), context)
    for old, new in zip(expr.bound_symbols, indices):
        ranges = [(Lin.of(x.expr.xreplace({old: new})), x.is_whole) for x in assumed(old)]
        for term in terms:
            term.indices[new] = Index(old.name, bool(old.is_integer), bool(old.is_nonnegative))
            for form, is_whole in ranges:
                if is_whole:
                    term.wholes.append(form)
                else:
                    term.require_momentum(form)
    return terms


def _sum(expr: Sum, context: Context) -> list[Term] | None:
    old, low, high = expr.limits[-1]
    if not old.is_Symbol:
        return None
    inner = Sum(expr.function, *expr.limits[:-1]) if expr.limits[1:] else expr.function
    function, (new,) = _opened(inner, [old], rational=True)
    terms = read(without_real_conjugates(function, context), context)
    for term in terms:
        term.indices[new] = Index(old.name, bool(old.is_integer), bool(old.is_nonnegative))
        if not confine(term, Lin({new: 1}), low, high):
            return None
    return terms


def _integrated(
    function: Expr, limits: list[tuple[Expr, Expr, Expr]], context: Context
) -> list[Term]:
    function, variables = _opened(function, [x for x, _, _ in limits], real=True)
    terms = read(without_real_conjugates(function, context), context)
    for term in terms:
        term.limits |= {new: (S(low), S(high)) for new, (_, low, high) in zip(variables, limits)}
    return terms


def _integral(expr: Integral, context: Context) -> list[Term] | None:
    variables = set(expr.variables)
    for limit in expr.limits:
        if len(limit) != 3 or not limit[0].is_Symbol:
            return None
        if any(variables & end.free_symbols or end.has(I) for end in limit[1:]):
            return None
    if len(variables) < len(expr.limits):
        return None
    return _integrated(expr.function, list(expr.limits), context)


def _rotation_integral(expr: RotationIntegral, context: Context) -> list[Term]:
    function, alpha, beta, gamma = expr.args
    limits = [(alpha, 0, 4 * pi), (beta, 0, pi), (gamma, 0, 2 * pi)]
    return _integrated(function * sin(beta) / 2, limits, context)


def _sphere_integral(expr: SphereIntegral, context: Context) -> list[Term]:
    function, theta, phi = expr.args
    return _integrated(function * sin(theta), [(theta, 0, pi), (phi, 0, 2 * pi)], context)


def _binder(expr: Binder, context: Context) -> list[Term] | None:
    """Any other binder is linear, so all that does not hold its variables moves out of it."""
    terms = []
    for term in read(expr.function, context):
        if term.limits:
            return None
        outside, inside = separate(term, set(expr.bound_symbols))
        outside.rest *= expr.with_function(write(inside))
        terms.append(outside)
    return terms


def _guarded_poles(expr: Piecewise, context: Context) -> list[Term] | None:
    """``Piecewise((0, c), (f, True))`` is f, if f has a guard that vanishes wherever c holds."""
    if len(expr.args) != 2 or expr.args[0].expr is not S.Zero or expr.args[1].cond is not S.true:
        return None
    terms = read(expr.args[1].expr, context)
    for facts, case in product(map(Facts, terms), Or.make_args(expr.args[0].cond)):
        if isinstance(case, Eq):
            excluded = facts.is_nonzero(Lin.of(case.lhs - case.rhs))
        else:
            excluded = isinstance(case, StrictLessThan | StrictGreaterThan) and (
                facts.is_nonnegative(Lin.of(case.lts - case.gts))
            )
        if not (excluded or facts.contradictory):
            return None
    return terms


_READERS: list[tuple[type, Callable[..., list[Term] | None]]] = [
    (Node, _node),
    (Pow, _power),
    (conjugate, _conjugate),
    (KroneckerDelta, _delta),
    (RacahSum, _racah_sum),
    (RotationIntegral, _rotation_integral),
    (SphereIntegral, _sphere_integral),
    (Binder, _binder),
    (Sum, _sum),
    (Integral, _integral),
    (Piecewise, _guarded_poles),
]
