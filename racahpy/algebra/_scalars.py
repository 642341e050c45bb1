"""Reading the factors that are no nodes: phases, exponentials and weights."""

from __future__ import annotations

from functools import lru_cache

from sympy import Add, Expr, I, Mul, Poly, S, conjugate, exp, expand_mul, factor_list

from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import HALF, Lin, Number, constant, from_rational, to_rational
from racahpy.algebra._term import Context, Term

_HIGHEST_DEGREE = 12  # factoring gets slow, and no rule needs more


def is_real(atom: Expr, context: Context) -> bool:
    return atom in context.angles or atom in context.halves or bool(atom.is_real)


def without_real_conjugates(expr: Expr, context: Context) -> Expr:
    """Quantum numbers and angles are real, even where SymPy has not been told."""
    found = {x: x.args[0] for x in expr.atoms(conjugate) if is_real(x.args[0], context)}
    return expr.xreplace(found) if found else expr


def absorb_scalars(term: Term, facts: Facts | None = None) -> None:
    """Move phases, exponentials and linear factors out of the rest. Roots need the facts."""
    factors, term.rest = Mul.make_args(term.rest), S.One
    kept = [f for f in factors if f.is_Number or not _absorb(term, f, facts)]
    term.rest = Mul(term.rest, *kept)


def _absorb(term: Term, factor: Expr, facts: Facts | None) -> bool:
    if factor is I:
        term.phase += HALF
        return True
    if isinstance(factor, exp):
        return _absorb_exponential(term, factor.exp)
    base, power = factor.as_base_exp()
    if isinstance(base, conjugate):
        return power.is_Integer and _absorb_conjugate(term, base.args[0], power, facts)
    if base is I or (base.is_Rational and base < 0):
        return _absorb_phase(term, base, power)
    if base.is_Pow and base.base is S.NegativeOne and power.is_Integer:
        return _absorb_phase(term, base.base, base.exp * power)
    if not power.is_Rational or base.is_number:
        return False
    return _absorb_weight(term, base, from_rational(power), facts)


def _absorb_phase(term: Term, base: Expr, power: Expr) -> bool:
    form = Lin.of(expand_mul(power))
    if not all(is_real(x, term.context) for x in form.terms):
        return False
    term.phase += form * (HALF if base is I else 1)
    term.rest *= abs(base) ** power
    return True


def _absorb_conjugate(term: Term, inner: Expr, times: Expr, facts: Facts | None) -> bool:
    base, power = inner.as_base_exp()
    if base is I or (base.is_Rational and base < 0):
        if not _absorb_phase(term, I if base is I else S.NegativeOne, -power * times):
            return False
        term.rest *= abs(base) ** (power * times)
        return True
    if facts is None or not power.is_Rational or (parts := _factored(base, term.context)) is None:
        return False
    if parts[0] < 0 or parts[2] != 1 or not all(facts.is_nonnegative(f) for f, _ in parts[1]):
        return False
    return _absorb_weight(term, base, from_rational(power * times), facts)


def _absorb_exponential(term: Term, exponent: Expr) -> bool:
    context, left = term.context, []
    parts = Add.make_args(expand_mul(exponent))
    for part in parts:
        c, product = (part / I).as_coeff_Mul(rational=True)
        numbers = [x for x in Mul.make_args(product) if x is not S.One and context.is_half(x)]
        angle = product / numbers[0] if len(numbers) == 1 else product
        if len(numbers) > 1 or not is_real(angle, context):
            left.append(part)
        else:
            form = Lin({numbers[0]: 1}) if numbers else constant(1)
            term.turn(Lin.of(angle), form * from_rational(c))
    if len(left) == len(parts):
        return False
    term.rest *= exp(Add(*left))
    return True


def _absorb_weight(term: Term, base: Expr, power: Number, facts: Facts | None) -> bool:
    form = Lin.of(base)
    if all(x.is_Symbol and term.context.is_half(x) for x in form.terms):
        term.weigh(form, power)
        return True
    if (parts := _factored(base, term.context)) is None:
        return False
    number, linear, others = parts
    taken = []
    for form, times in linear:
        if power.denominator == 1 or (facts and facts.is_nonnegative(form)):
            taken.append((form, times))
        elif facts and facts.is_nonnegative(-form):
            taken.append((-form, times))
            number *= (-1) ** times
        else:
            others *= form.expr**times
    if not taken:
        return False
    for form, times in taken:
        term.weigh(form, times * power)
    term.rest *= (number * others) ** to_rational(power)
    return True


def _factored(base: Expr, context: Context) -> tuple[Expr, list[tuple[Lin, int]], Expr] | None:
    """A number, linear factors in quantum numbers with their powers, and the other factors."""
    if not (base.is_Add or base.is_Mul or base.is_Symbol):
        return None
    number, linear, others = S.One, [], S.One
    for part in Mul.make_args(base):
        inner, times = part.as_base_exp()
        symbols = inner.free_symbols
        if part.is_number and part.is_positive or part.is_Rational:
            number *= part
        elif not (times.is_Integer and symbols and all(map(context.is_half, symbols))):
            others *= part
        else:
            content, factors = _factor_list(inner)
            number *= content**times
            for factor, count in factors:
                form = Lin.of(factor)
                if all(x.is_Symbol for x in form.terms):
                    linear.append((form, count * int(times)))
                else:
                    others *= factor ** (count * times)
    return number, linear, others


@lru_cache(maxsize=2048)
def _factor_list(expr: Expr) -> tuple[Expr, tuple[tuple[Expr, int], ...]]:
    if not all(x.is_Symbol for x in Lin.of(expr).terms) and _is_small_polynomial(expr):
        content, factors = factor_list(expr)
        return content, tuple(factors)
    return S.One, ((expr, 1),)


def _is_small_polynomial(expr: Expr) -> bool:
    def degree(e: Expr) -> float:
        if e.is_Rational or e.is_Symbol:
            return e.is_Symbol
        if e.is_Add or e.is_Mul:
            return (max if e.is_Add else sum)(map(degree, e.args))
        whole_power = e.is_Pow and e.exp.is_Integer and e.exp > 0
        return degree(e.base) * int(e.exp) if whole_power else float("inf")

    return degree(expr) <= _HIGHEST_DEGREE


def take_polynomial(term: Term, index: Expr) -> Poly | None:
    """Remove the factors that are polynomials in the index, and return their product."""
    found = []
    for base, power in list(term.powers.items()):
        if base[index] and power >= 1:
            found.append(base.expr ** int(power))
            term.weigh(base, -int(power))
    kept: list[Expr] = []
    for factor in Mul.make_args(term.rest):
        moves = index in factor.free_symbols and factor.is_commutative
        (found if moves and factor.is_polynomial(index) else kept).append(factor)
    term.rest = Mul(*kept)
    return Poly(Mul(*found), index) if found else None
