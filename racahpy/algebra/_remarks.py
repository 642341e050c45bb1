"""Why a sum or an integral stayed: found by mending the term until a rule applies."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Integral, Mul, S, Sum, Symbol, pi, sin

from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import ZERO, Lin, rank, to_rational
from racahpy.algebra._loop import exhaust, first_outcome, total_size
from racahpy.algebra._read import multiplied
from racahpy.algebra._simplify import RULES
from racahpy.algebra._term import Term
from racahpy.algebra._tidy import tidy
from racahpy.algebra._write import write
from racahpy.nodes import Binder, RacahSum

_MOST_TERMS, _MOST_VARIABLES, _MOST_SYMBOLS = 6, 4, 12  # past these, no near miss is sought
_LONGEST_FORMULA = 240  # characters


class _Fault(NamedTuple):
    """What may be in the way, in plain words, and how to take it out of a term."""

    text: str
    mend: Callable[[Term], object]


def remarks(terms: Sequence[Term]) -> tuple[str, ...]:
    """One sentence for each sum or integral that is left."""
    left = [term for term in terms if term.size[0]]
    found = [x for term in left[:_MOST_TERMS] for x in _about(term)]
    if left[_MOST_TERMS:]:
        found.append(f"{len(left) - _MOST_TERMS} more terms keep a sum or an integral")
    return tuple(dict.fromkeys(found))


def _shown(expr: Expr) -> str:
    return str(expr.xreplace({x: Symbol(x.name) for x in expr.atoms(Dummy)}))


def _about(term: Term) -> Iterator[str]:
    facts = Facts(term)
    ours = [x for x, index in term.indices.items() if index.ours]
    if ours:
        sums = "one new sum" if len(ours) == 1 else f"{len(ours)} new sums"
        yield f"the coupling graph has no cut on three lines or fewer, which costs {sums}"
    variables = [*term.limits, *(x for x in term.indices if x not in ours)]
    for n, x in enumerate(variables):
        is_small = n < _MOST_VARIABLES and term.size[1] <= _MOST_SYMBOLS
        faults = list((_of_integral if x in term.limits else _of_sum)(facts, x)) if is_small else []
        yield _near_miss(term, faults) or _without_near_miss(facts, x)
    for factor in Mul.make_args(term.rest):
        yield from _about_unread(term, factor)


def _near_miss(term: Term, faults: Sequence[_Fault]) -> str | None:
    for count in 1, 2, 3:
        for chosen in combinations(faults[:7], count):
            trial = term.copy()
            for fault in chosen:
                fault.mend(trial)
            if (outlook := _outlook([trial], term)) is not None:
                return f"{', and '.join(f.text for f in chosen)}; with that mended, {outlook}"
    return None


def _outlook(trials: list[Term], term: Term) -> str | None:
    """What becomes of the mended term, if it then has fewer sums than the term itself."""
    starts = [facts for facts in map(tidy, trials) if facts is not None]
    results = exhaust([facts.term for facts in starts], RULES)
    if not results or total_size(results)[0] >= term.size[0]:
        return None
    outcome = first_outcome(starts[0], RULES)
    rule = "it" if outcome is None else outcome.rule
    formula = _shown(Add(*map(write, results)))
    return f"{rule} would " + (f"give {formula}" if len(formula) <= _LONGEST_FORMULA else "apply")


def _of_sum(facts: Facts, index: Expr) -> Iterator[_Fault]:
    term, name, own = facts.term, index.name, Lin({index: 1})
    x = next((j for j in _momenta(facts) if j[index]), None)
    weight = None if x is None else (2 * x + 1).primitive()[1]
    if x is not None and weight is not None and (power := term.powers.get(weight, 0)) != 1:
        text = f"the sum over {name} lacks the weight {_shown((2 * x + 1).expr)}"
        if power:
            has = _shown((2 * x + 1).expr ** to_rational(power))
            text = f"the sum over {name} has the weight {has} instead of {_shown((2 * x + 1).expr)}"
        yield _Fault(text, lambda t: t.dimension(x, 1 - power))
    slope = term.phase[index] % 2
    # A phase must stay a sign, so it changes by the distance from the top of the range.
    ends = [j - m for j, m in facts.slots if abs(m[index]) == 1 and not j[index]]
    ends += [a + b + c for a, b, c in facts.triads if abs((a + b + c)[index]) == 1]
    sign = ends[0] if ends else own
    text = f"the phase depends on {name}" if slope else f"the sum over {name} lacks a phase"
    change = sign * (-slope * sign[index] if slope else 1)
    yield _Fault(
        f"{text} through {_shown(S.NegativeOne**sign.expr)}".replace("phase through", "phase"),
        lambda t: setattr(t, "phase", t.phase + change),
    )
    yield from _foreign_factors(term, index, weight)
    for angle, form in term.turns.items():
        if form[index]:
            text = f"an exponential in {_shown(angle)} depends on {name}"
            yield _Fault(text, _bind(Term.turn, Lin.of(angle), own * -form[index]))
    for guards in term.projections, term.triads:
        for guard in guards:
            if any(f[index] for f in guard) and len(set(guard)) > 1 and guards is term.projections:
                text = f"a guard or a limit cuts the range of {name} short"
                yield _Fault(text, _bind(lambda t, g: t.projections.remove(g), guard))
    turned = [d for d in term.rotations if any(f[index] for f in d[:3])]
    for d, other in combinations(turned, 2):
        if d.beta != other.beta:
            text = f"the rotations that hold {name} have different angles"
            yield _Fault(text, _bind(_equate_angles, d[3:6], other[3:6]))
            break


def _bind(function: Callable[..., object], *arguments: object) -> Callable[[Term], object]:
    return lambda term: function(term, *arguments)


def _momenta(facts: Facts) -> list[Lin]:
    return [j for triad in facts.triads for j in triad] + [j for j, _ in facts.slots]


def _foreign_factors(term: Term, x: Expr, spared: Lin | None) -> Iterator[_Fault]:
    """The factors that hold the variable but are no part of any rule."""
    bases = [base for base in term.powers if base.mentions({x}) and base != spared]
    found = [f for f in Mul.make_args(term.rest) if x in f.free_symbols]
    if x in term.limits and found == [sin(x)] or not (bases or found):
        return
    factor = Mul(*found, *(base.expr ** to_rational(term.powers[base]) for base in bases))

    def mend(trial: Term) -> None:
        trial.rest = Mul(*(f for f in Mul.make_args(trial.rest) if f not in found))
        for base in bases:
            trial.powers.pop(base, None)

    yield _Fault(f"the factor {_shown(factor)} depends on {x.name}", mend)


def _equate_angles(term: Term, angles: Sequence[Lin], others: Sequence[Lin]) -> None:
    pairs = [(a.unsigned().expr, b.unsigned()) for a, b in zip(others, angles)]
    values = {a: b for a, b in pairs if a.is_Symbol and b.terms and a not in term.limits}
    vars(term).update(vars(term.substituted(values)))


def _of_integral(facts: Facts, x: Expr) -> Iterator[_Fault]:
    term, name = facts.term, x.name
    low, high = term.limits[x]
    polar = [d for d in term.rotations if d.beta.mentions({x})]
    if polar:
        if (low, high) != (0, pi):
            text = f"the integral over {name} does not run from 0 to pi"
            yield _Fault(text, lambda t: t.limits.update({x: (S.Zero, pi)}))
        if not term.rest.has(sin(x)):
            text = f"the integral over {name} lacks the measure sin({name})"
            yield _Fault(text, lambda t: setattr(t, "rest", t.rest * sin(x)))
        if len(polar) == 2:
            first, second = polar
            gaps = [_smaller(a - b, a + b, facts) for a, b in zip(first[1:3], second[1:3])]
            if any(gaps) and not any(y in term.turns for y in term.limits):
                text = f"the functions of {name} are orthogonal only at equal projections"
                yield _Fault(text, lambda t: t.deltas.extend(gaps))
    elif frequency := term.turns.get(x, ZERO):
        if high - low == 2 * pi:
            text = (
                f"the integral over {name} covers 2*pi, but {_shown(frequency.unsigned().expr)} "
                "may be half-odd (declare whole quantum numbers, or use RotationIntegral)"
            )
            yield _Fault(text, lambda t: t.wholes.append(frequency))
        elif not ((high - low) / (4 * pi)).is_Integer:
            text = f"the integral over {name} does not cover a whole period"
            yield _Fault(text, lambda t: t.limits.update({x: (low, low + 4 * pi)}))
    yield from _foreign_factors(term, x, None)


def _smaller(first: Lin, second: Lin, facts: Facts) -> Lin:
    def size(form: Lin) -> tuple[int, int]:
        terms = facts.reduce(form).terms
        return len(terms), abs(sum(terms[x] for x in sorted(terms, key=rank)))  # type: ignore[return-value]

    return facts.reduce(min(first, second, key=size))


def _without_near_miss(facts: Facts, x: Expr) -> str:
    term = facts.term
    if x in term.limits:
        return f"no rule does the integral over {x.name} with these factors"
    if not any(form[x] < 0 for form in facts.inequalities):
        return f"nothing bounds the sum over {x.name}, and it is no completeness relation"
    triads = [facts.triad_key(t) for t in facts.triads if any(j[x] for j in t)]
    for triad in facts.triads:
        if any(j[x] for j in triad) and triads.count(facts.triad_key(triad)) == 1:
            shown = ", ".join(_shown(j.expr) for j in triad)
            return f"the triad ({shown}) occurs only once, so the sum over {x.name} does not close"
    if triads:
        return f"no form with fewer sums or symbols was found for the sum over {x.name}"
    return f"the lines that carry {x.name} close no invariant graph that has a shorter form"


def _about_unread(term: Term, factor: Expr) -> Iterator[str]:
    """Sums and integrals that are foreign factors of the term."""
    if isinstance(factor, Sum):
        names = ", ".join(map(_shown, factor.variables))
        text = f"the limits of the sum over {names} are not known to cover its whole range"
        trial = term.copy()
        trial.rest = Mul(*(f for f in Mul.make_args(term.rest) if f is not factor))
        outlook = None
        if all(x.is_Symbol for x in factor.variables):
            outlook = _outlook(
                multiplied(trial, RacahSum(factor.function, *factor.variables)), term
            )
        yield text if outlook is None else f"{text}; over the whole range, {outlook}"
    elif isinstance(factor, Integral | Binder):
        names = ", ".join(map(_shown, factor.bound_symbols))
        yield f"no rule does the {type(factor).__name__} over {names or 'an open range'}"
    elif factor.has(Sum, Integral, Binder):
        yield f"a sum or an integral stays inside {type(factor).__name__}"
