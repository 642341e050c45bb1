"""Which of its equal forms a 3j symbol or a rotation is written in.

Each function moves what its nodes stand for out of the term, which is a scratch copy.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import product

from sympy import Expr, S, conjugate, cos, legendre, pi, sqrt

from racahpy.algebra._facts import Facts
from racahpy.algebra._forms import three_j_forms
from racahpy.algebra._linear import HALF, ZERO, Lin, total
from racahpy.algebra._phases import Phases, clutter
from racahpy.algebra._term import Rotation, Symbol, Term
from racahpy.nodes import ClebschGordan, Projection, SmallD, ThreeJ, WignerD, Ylm

_MOST_TO_POLISH = 8  # with more 3j symbols than this, nobody reads the signs


def _minus_signs(forms: Symbol) -> float:
    return sum(c < 0 for f in forms for c in f.terms.values()) + 0.1 * sum(
        f.negative_looking for f in forms
    )


def spell_three_js(term: Term, phases: Phases) -> list[Expr]:
    seen = term.context.seen
    spell = _clebsch_gordan if "ClebschGordan" in seen and "ThreeJ" not in seen else _three_j
    return [spell(_with_delta(symbol, term), term, phases) for symbol in term.three_js]


def _with_delta(symbol: Symbol, term: Term) -> Symbol:
    """A symbol whose projections add to zero by themselves can stand for a delta as well."""
    if not total(symbol[3:]):
        for form, sign, n in product(term.deltas, (1, -1), (5, 4, 3)):
            if len((m := symbol[n].plus(form, sign)).terms) < len(symbol[n].terms):
                term.deltas.remove(form)
                return (*symbol[:n], m, *symbol[n + 1 :])
    return symbol


def _strangeness(form: Symbol, symbol: Symbol, term: Term) -> float:
    """People look for the columns in the order that they wrote."""
    return 0 if form[:3] in term.context.orders else 0.3 if form[:3] == symbol[:3] else 0.6


def _three_j(symbol: Symbol, term: Term, phases: Phases) -> Expr:
    if len(term.three_js) <= _MOST_TO_POLISH:
        sign = total(symbol[:3])
        plain, turned = (clutter(phases.shortest(term.phase + p)) for p in (ZERO, sign))

        def cost(form: tuple[Symbol, Lin]) -> float:
            looks = 0.3 * _minus_signs(form[0][3:]) + _strangeness(form[0], symbol, term)
            return (turned if form[1] else plain) + looks

        symbol, phase = min(three_j_forms(symbol), key=cost)
        term.phase += phase
    return ThreeJ(*(f.expr for f in symbol))


def _clebsch_gordan(symbol: Symbol, term: Term, phases: Phases) -> Expr:
    def phase_left(s: Symbol, phase: Lin) -> Lin:
        return term.phase + phase - (s[0] - s[1] - s[5])

    def weight_cost(s: Symbol) -> float:
        power = Fraction(term.powers.get((2 * s[2] + 1).primitive()[1], 0))
        return 4 * float(abs(power - HALF) - abs(power)) + 2 * (power % 1 == 0) if s[2].terms else 0

    def cost(form: tuple[Symbol, Lin]) -> float:
        s, phase = form
        signs = _minus_signs((s[3], s[4], -s[5]))
        looks = 0.6 * signs + _strangeness(s, symbol, term)
        return clutter(phases.shortest(phase_left(s, phase))) + looks

    forms = list(three_j_forms(symbol))
    least = min(weight_cost(s) for s, _ in forms)
    forms = [f for f in forms if weight_cost(f[0]) == least or f[0][:3] in term.context.orders]
    s, phase = min(forms, key=cost) if len(term.three_js) <= _MOST_TO_POLISH else forms[0]
    term.phase = phase_left(s, phase)
    term.dimension(s[2], -HALF)
    return ClebschGordan(*(f.expr for f in (s[0], s[3], s[1], s[4], s[2], -s[5])))


def spell_rotations(term: Term, facts: Facts) -> list[Expr]:
    return [_rotation(d, term, facts) for d in term.rotations]


def _rotation(d: Rotation, term: Term, facts: Facts) -> Expr:
    if not facts.reduce(d.m) and facts.reduce(d.k) and d.kind == "Y":
        term.phase += d.m - d.k
        d = d.transposed()
    if not d.m and not d.k and d.j.terms:
        guard = S.One if _is_whole_anyway(d, term) else Projection(d.j.expr, 0)
        # SymPy would take the sign out of the argument, which is right only for a whole degree.
        return guard * legendre(d.j.expr, cos(d.beta.expr))
    d = d._replace(alpha=_outer_angle(d.alpha), gamma=_outer_angle(d.gamma))
    if d.kind == "Y" and not facts.reduce(d.k):
        return _harmonic(d, term)
    if d.kind == "d" or not _takes_turns(d, term, facts):
        if _minus_signs((-d.m, -d.k)) < _minus_signs((d.m, d.k)):
            term.phase += d.m - d.k
            d = d.negated()
        return SmallD(*(f.expr for f in d[:4]))
    term.turn(d.alpha, d.m)
    term.turn(d.gamma, d.k)
    outer = d.alpha.unsigned(), d.gamma.unsigned()
    if outer not in term.context.orders and outer[::-1] in term.context.orders:
        term.phase += d.m - d.k
        d = d.transposed()
    if (d.alpha or d.gamma).negative_looking:
        term.phase += d.m - d.k
        d = d.negated()
    if starred := _minus_signs((-d.m, -d.k)) < _minus_signs((d.m, d.k)):
        term.phase += d.m - d.k
        d = d._replace(m=-d.m, k=-d.k)
    node = WignerD(*(f.expr for f in (d.j, d.m, d.k, d.alpha, d.beta, d.gamma)))
    return conjugate(node) if starred else node


def _is_whole_anyway(d: Rotation, term: Term) -> bool:
    others = term.copy()
    others.rotations = [e for e in term.rotations if e.m or e.k]
    return Facts(others).implies_projection((d.j, ZERO))


def _outer_angle(angle: Lin) -> Lin:
    return angle.without(S.Pi) if angle[S.Pi] % 1 == 0 else angle


def _takes_turns(d: Rotation, term: Term, facts: Facts) -> bool:
    """Whether the exponentials of the outer angles are worth writing into a D function."""
    trial = term.copy()
    for e in term.rotations[term.rotations.index(d) :] if d in term.rotations else [d]:
        trial.turn(_outer_angle(e.alpha), e.m)
        trial.turn(_outer_angle(e.gamma), e.k)

    def mess(t: Term) -> float:
        return sum(clutter(facts.reduce(form)) + 0.5 for form in t.turns.values())

    return bool(d.alpha or d.gamma) and mess(trial) <= mess(term)


def _harmonic(d: Rotation, term: Term) -> Expr:
    l, m, phi = d.j, d.m, -d.alpha
    term.turn(phi, -m)
    term.dimension(l, -HALF)
    if phi.negative_looking:
        term.phase += m
        m, phi = -m, -phi
    if starred := bool(m.terms) and _minus_signs((-m,)) < _minus_signs((m,)):
        term.phase += m
        m = -m
    node = Ylm(l.expr, m.expr, d.beta.expr, phi.expr)
    return 2 * sqrt(pi) * (conjugate(node) if starred else node)
