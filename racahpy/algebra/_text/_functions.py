"""The functions that text may call, and what is said of a name that is nearly one of them."""

from __future__ import annotations

import builtins
import keyword
from collections.abc import Callable, Container
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Any

import sympy

from racahpy._layers import import_higher_layers
from racahpy.algebra._text import _sizes as sizes
from racahpy.algebra._text._tokens import GREEK_NAMES
from racahpy.nodes import ClebschGordan, NineJ, Projection, SixJ, ThreeJ, Triad, Ylm
from racahpy.nodes._base import Node, known_nodes

MOMENTUM, PROJECTION, LABEL, ANGLE, OTHER = "jmna-"
_MANY = 10**9


@dataclass(frozen=True)
class Callee:
    """What a name means when it is called.

    ``roles`` has a letter for each leading argument: a momentum, a projection, another quantum
    number, an angle or anything else. ``takes`` is "numbers" (scalar expressions), "conditions",
    "cases", "lists", "limits" (after an expression) or "variables" (after an expression).
    """

    build: Callable[..., Any]
    counts: Container[int] = (1,)
    roles: str = ""
    takes: str = "numbers"
    check: Callable[..., None] | None = None
    is_node: bool = False


def _from(least: int) -> range:
    return range(least, _MANY)


@lru_cache(maxsize=256)
def _of_node(kind: Any) -> Callee:
    if not issubclass(kind, Node):
        count = kind.variable_count
        return Callee(kind, _from(2) if count is None else (count + 1,), takes="variables")
    if not kind._nargs:
        return Callee(kind, _from(1), is_node=True)
    count = max(kind._nargs)
    optional = len(getattr(kind, "parameters", ()))  # last arguments that have defaults
    slots = sympy.symbols(f"x:{count - optional}", cls=sympy.Dummy)
    roles = dict.fromkeys(slots, LABEL)
    try:
        guards = kind(*slots, evaluate=False).support()
    except (TypeError, ValueError):  # a user's node may insist on numbers
        guards = ()
    for guard in guards:
        if isinstance(guard, Projection):
            roles[guard.args[1]] = PROJECTION
    for guard in guards:
        if isinstance(guard, Triad | Projection):
            roles |= dict.fromkeys(guard.args[: 3 if isinstance(guard, Triad) else 1], MOMENTUM)
    letters = "".join(roles[x] for x in slots[: count - kind.angle_count])
    counts = range(count - optional, count + 1) if optional else kind._nargs
    return Callee(kind, counts, letters + ANGLE * (kind.angle_count - optional), is_node=True)


def _ratio(top: Any, bottom: Any = 1) -> Any:
    return top / bottom


def _sympy_functions() -> dict[str, Callee]:
    table: dict[str, Callee] = {}

    def add(names: str, *details: Any, **more: Any) -> None:
        table.update({x: Callee(getattr(sympy, x), *details, **more) for x in names.split()})

    add("sin cos tan cot sec csc sinc", roles=ANGLE, check=sizes.check_circular)
    add("exp sinh cosh tanh coth", check=sizes.check_exponential)
    add("asin acos atan acot asinh acosh atanh conjugate re im arg Abs sign floor ceiling")
    add("sqrt", check=lambda x: sizes.check_power(x, sympy.S.Half))
    add("cbrt", check=lambda x: sizes.check_power(x, sympy.Rational(1, 3)))
    add("log Heaviside DiracDelta", (1, 2))
    add("atan2 Mod KroneckerDelta", (2,))
    add("Eq Ne Lt Le Gt Ge", (2,))
    add("Max Min", range(1, 51))  # SymPy compares every pair
    add("LeviCivita", range(1, 9))
    add("factorial factorial2 gamma", check=sizes.check_factorial)
    add("binomial", (2,), check=sizes.check_binomial)
    add("RisingFactorial FallingFactorial rf ff", (2,), check=sizes.check_falling)
    add("legendre", (2,), MOMENTUM, check=sizes.check_polynomial)
    add("assoc_legendre", (3,), MOMENTUM + PROJECTION, check=sizes.check_polynomial)
    add("chebyshevt chebyshevu hermite laguerre", (2,), check=sizes.check_polynomial)
    add("gegenbauer assoc_laguerre", (3,), check=sizes.check_polynomial)
    add("jacobi", (4,), check=sizes.check_polynomial)
    add("erf erfc", check=sizes.check_special)
    add("besselj bessely besseli besselk jn yn", (2,), check=sizes.check_special)
    add("hyper", (3,), takes="lists", check=sizes.check_special)
    add("And Or", _from(1), takes="conditions")
    add("Not", takes="conditions")
    add("Piecewise", _from(1), takes="cases")
    add("Sum Product Integral Derivative", _from(2), takes="limits")
    for alias, name in {"abs": "Abs", "max": "Max", "min": "Min", "ln": "log"}.items():
        table[alias] = table[name]
    table["Rational"] = table["Fraction"] = Callee(_ratio, (1, 2))
    table["Integer"] = Callee(sympy.Integer)
    for name, kind in {"CG": ClebschGordan, "Wigner6j": SixJ, "Wigner9j": NineJ}.items():
        table[name] = _of_node(kind)
    table["Ynm"] = _of_node(Ylm)
    table["Wigner3j"] = Callee(
        lambda *x: ThreeJ(*x[::2], *x[1::2]), (6,), (MOMENTUM + PROJECTION) * 3, is_node=True
    )
    return table


_SYMPY = _sympy_functions()
# Names from other programs, without case or underscores. Their arguments may be in another order.
_ELSEWHERE = {
    "ThreeJ": "wigner3j w3j threejsymbol wig3j",
    "SixJ": "wigner6j w6j sixjsymbol wig6j",
    "NineJ": "wigner9j w9j ninejsymbol wig9j",
    "ClebschGordan": "clebsch cgc",
    "SmallD": "wignerdsmall wignersmalld littled",
    "Ylm": "sphericalharmonic sphericalharmonicy sphharm",
    "Triad": "triangle",
    "KroneckerDelta": "kronecker",
    "conjugate": "conj",
    "legendre": "legendrep",
    "Integral": "integrate",
    "Sum": "summation",
    "Derivative": "diff",
    "acos": "arccos",
    "asin": "arcsin",
    "atan": "arctan",
}
_LETTERS = {
    ("Y", 4): "Ylm",
    ("D", 6): "WignerD",
    ("d", 4): "SmallD",
    ("delta", 2): "KroneckerDelta",
}
_VERBS = "simplify expand factor evaluate solve sympify parse lambdify limit series Symbol Matrix"


class Vocabulary:
    """The functions and nodes that exist at the time of one reading."""

    def __init__(self) -> None:
        self.nodes = known_nodes()

    def is_reserved(self, name: str) -> bool:
        """Whether the name makes no sense without arguments."""
        is_short = len(name) < 4 and name not in ("sin", "cos", "tan", "exp", "log", "Ylm")
        is_word = is_short or name in GREEK_NAMES or name in ("sign", "Product")
        return not is_word and (name in _SYMPY or name in self.nodes)

    def find(self, name: str, count: int) -> Callee | None:
        """The meaning of a call, or None for an undefined function. A mistake is a ValueError."""
        if name not in _SYMPY and name not in self.nodes:
            if len(name) == 1 and name.islower() and count < 4:
                return None
            import_higher_layers()
            self.nodes = known_nodes()
        callee = self._look_up(name)
        if callee is None:
            self._check_unknown(name, count)
        elif count not in callee.counts:
            if callee.is_node and (len(name) == 1 or (name in GREEK_NAMES and count < 4)):
                return None  # T(x) or Psi(r) is the user's own
            raise ValueError(f"{name} takes {_in_words(callee.counts)}, not {count}")
        return callee

    def _look_up(self, name: str) -> Callee | None:
        return _of_node(self.nodes[name]) if name in self.nodes else _SYMPY.get(name)

    def _check_unknown(self, name: str, count: int) -> None:
        if guess := self._nearest(name, count):
            raise ValueError(f"there is no function {name}; did you mean {guess}?")
        is_python = hasattr(builtins, name) or keyword.iskeyword(name) or name.startswith("_")
        if (is_python and name != "lambda") or name in _VERBS.split():
            raise ValueError(f"{name} is not a function of mathematics, and text is never run")
        if isinstance(getattr(sympy, name, None), sympy.FunctionClass) and not _is_letter(name):
            raise ValueError(f"SymPy's {name} is read only if parse is given it among its symbols")

    def _nearest(self, name: str, count: int) -> str | None:
        typed = name.lower().replace("_", "")
        for ours, theirs in _ELSEWHERE.items():
            if typed in theirs.split():
                return ours
        if (name, count) in _LETTERS or not 1 < len(typed) < 40:
            return _LETTERS.get((name, count))
        best, best_score = None, 0.0
        for known in (*self.nodes, *_SYMPY):
            folded = known.lower().replace("_", "")
            score = SequenceMatcher(None, typed, folded).ratio()
            if len(typed) > 2 and typed[0] == folded[0] and sorted(typed) == sorted(folded):
                score = max(score, 0.9)
            if score < (0.66 if typed[0] == folded[0] else 0.8):
                continue
            # A short name is easily near another by chance, so the arguments must fit too.
            fits = count in self._look_up(known).counts  # type: ignore[union-attr]
            if _is_letter(name) or _is_letter(known) or min(len(typed), len(folded)) < 3:
                is_likely = score == 1 and fits and count > 2
            elif known in self.nodes:
                is_close = score >= 0.75 or len(typed) == len(folded)
                is_coined = known == "Ylm" or not known.istitle()  # unlike Radial or Wave
                is_likely = is_close if fits else is_coined and score > 0.85
            else:
                is_likely = score == 1 or (fits and score > 0.85 and not hasattr(sympy, name))
            if is_likely and score + fits / 10 > best_score:
                best, best_score = known, score + fits / 10
        return best


def _is_letter(name: str) -> bool:
    return len(name) == 1 or name in GREEK_NAMES


def _in_words(counts: Any) -> str:
    if len(counts) > 3:
        amount = f"at least {counts[0]}" if counts[-1] > 99 else f"{counts[0]} to {counts[-1]}"
    else:
        amount = " or ".join(map(str, counts))
    return f"{amount} argument" + "s" * (not amount.endswith(" 1") and amount != "1")
