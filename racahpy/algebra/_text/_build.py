"""A tree into a SymPy expression, with the size of each step checked before it is taken."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from sympy import Add, Expr, Float, IndexedBase, Mul, Pow, Rational, S, Symbol, sqrt, sympify
from sympy.logic.boolalg import Boolean

from racahpy._limits import LimitError
from racahpy.algebra._text import _sizes as sizes
from racahpy.algebra._text._functions import ANGLE, Callee
from racahpy.algebra._text._grammar import Tree
from racahpy.algebra._text._scopes import Scopes
from racahpy.algebra._text._tokens import TextError

_FLOAT_DIGITS = 15


class Builder:
    def __init__(self, scopes: Scopes) -> None:
        self.scopes = scopes

    def build(self, tree: Tree) -> Any:
        """An expression or a condition."""
        if tree.kind == "name":
            return self.scopes.variables[tree].value
        if tree.kind == "tuple":
            raise TextError(tree.place, "expected one expression, not a list")
        try:
            value = sympify(getattr(self, f"_{tree.kind}")(tree), strict=True)
        except (TextError, RecursionError, MemoryError):
            raise
        except Exception as error:  # SymPy refuses bad arguments with errors of many types
            kind = LimitError if isinstance(error, LimitError) else ValueError
            message = " ".join(str(error).split())[:300] or type(error).__name__
            prefix = f"in {tree.text}, " if tree.kind == "call" and tree.text not in message else ""
            raise TextError(tree.place, prefix + message, kind) from None
        if value is S.NaN or S.ComplexInfinity in (value, *value.args):
            raise TextError(tree.place, "this is undefined: a division by zero, or a pole")
        return value

    def scalar(self, tree: Tree) -> Expr:
        if not isinstance(value := self.build(tree), Expr):
            raise TextError(tree.place, "expected an expression, not a condition")
        return value

    def _condition(self, tree: Tree) -> Boolean:
        if not isinstance(value := self.build(tree), Boolean) or isinstance(value, Expr):
            raise TextError(tree.place, "expected a condition, such as Eq(a, b), a < b or True")
        return value

    def _number(self, tree: Tree) -> Expr:
        """A decimal is exact if it is a multiple of 1/2, unless it is padded as a Float is."""
        if "/" in tree.text:
            return Rational(tree.text)
        mantissa, _, exponent = tree.text.lower().partition("e")
        sizes.check_digits(len(mantissa) + abs(float(exponent or 0)))
        exact = Fraction(Decimal(tree.text))  # int() refuses more than 4300 digits
        value = Rational(exact.numerator, exact.denominator)
        figures = len(mantissa.replace(".", "").lstrip("0"))
        if ("." not in mantissa and value.q == 1) or (value.q <= 2 and figures < _FLOAT_DIGITS):
            return value
        return Float(value, max(figures, _FLOAT_DIGITS))

    def _sum(self, tree: Tree) -> Expr:
        terms = list(map(self.scalar, tree.parts))
        sizes.check_sum(terms)
        return Add(*terms)

    def _product(self, tree: Tree) -> Expr:
        # All factors at once: pair by pair, 2*(j + 1)*x would not come back as it was printed.
        factors = list(self._factors(tree, inverted=False))
        sizes.check_product(factors)
        product = Mul(*factors)
        if product.is_Add:  # a number was multiplied into a sum
            sizes.check_digits(sizes.digits(product))
        return product

    _minus = _product

    def _factors(self, tree: Tree, inverted: bool) -> Iterator[Expr]:
        if tree.kind == "inverse" and inverted:
            yield self._divisor(tree.parts[0])
        elif tree.kind in ("product", "minus", "inverse"):
            if tree.kind == "minus":
                yield S.NegativeOne
            for part in tree.parts:
                yield from self._factors(part, inverted or tree.kind == "inverse")
        elif not inverted:
            yield self.scalar(tree)
        elif tree.kind == "power" or (tree.kind == "call" and self._is_root(tree)):
            # A negative power is printed as a divisor, and the positive one might evaluate.
            base, exponent, *_ = *map(self.scalar, tree.parts), S.Half
            sizes.check_power(base, exponent)
            yield Pow(base, -exponent)
        else:
            yield Pow(self._divisor(tree), S.NegativeOne)

    def _is_root(self, call: Tree) -> bool:
        return self.scopes.callees[call].build is sqrt

    def _divisor(self, tree: Tree) -> Expr:
        if (value := self.scalar(tree)).is_Number and value.is_zero:
            raise TextError(tree.place, "this is a division by zero")
        return value

    def _power(self, tree: Tree) -> Expr:
        base, exponent = map(self.scalar, tree.parts)
        sizes.check_power(base, exponent)
        return Pow(base, exponent)

    def _indexed(self, tree: Tree) -> Expr:
        name, given = tree.text, self.scopes.given
        if not tree.parts:
            raise ValueError(f"{name}[] has no index")
        label = given.values.get(name, Symbol(name))
        base = given.bases[name] if name in given.bases else IndexedBase(label)
        return base[tuple(map(self.scalar, tree.parts))]

    def _call(self, tree: Tree) -> Any:
        callee = self.scopes.callees[tree]
        args = self._arguments(tree, callee)
        if callee.is_node:
            for role, x in zip(callee.roles, args):
                if role != ANGLE:
                    sizes.check_quantum_number(x)
        if callee.check is not None:
            callee.check(*args)
        return callee.build(*args)

    def _arguments(self, call: Tree, callee: Callee) -> list[Any]:
        if callee.takes == "conditions":
            return list(map(self._condition, call.parts))
        if callee.takes == "cases":
            return list(map(self._case, call.parts))
        if callee.takes == "lists":
            return [*map(self._list, call.parts[:-1]), self.scalar(call.parts[-1])]
        if callee.takes == "limits":
            limits = [x[0] if len(x) == 1 else x for x in map(self._list, call.parts[1:])]
            return [self.scalar(call.parts[0]), *limits]
        return list(map(self.scalar, call.parts))

    def _list(self, tree: Tree) -> tuple[Expr, ...]:
        return tuple(map(self.scalar, tree.parts if tree.kind == "tuple" else [tree]))

    def _case(self, tree: Tree) -> tuple[Expr, Boolean]:
        if tree.kind != "tuple" or len(tree.parts) != 2:
            raise TextError(tree.place, "a case of Piecewise is a pair (value, condition)")
        return self.scalar(tree.parts[0]), self._condition(tree.parts[1])
