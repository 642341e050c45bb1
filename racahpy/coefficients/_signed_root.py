"""The exact value of a coupling coefficient: a sign times the root of a rational number."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from racahpy.coefficients._integers import Whole, factorial_core, flint, split_square

_LARGEST_NATIVE_BITS = 600
_GUARD_BITS = 128


@numbers.Rational.register
class _Coprime(NamedTuple):
    """Fraction copies a Rational as it is, which saves a second, slower reduction."""

    numerator: int
    denominator: int


class SignedRoot:
    """An exact real number whose square is rational, made from its square with its sign.

    Products, quotients and whole powers are signed roots again. A sum need not be one, so it is a
    SymPy number.

    >>> from fractions import Fraction
    >>> from sympy import sympify
    >>> from racahpy.coefficients import SignedRoot
    >>> x = SignedRoot(Fraction(-2, 9))
    >>> sympify(x), float(x), x.signed_square
    (-sqrt(2)/3, -0.4714045207910317, Fraction(-2, 9))
    >>> 3 * x * x
    SignedRoot(Fraction(4, 9))
    >>> x + x
    -2*sqrt(2)/3
    """

    # The value is whole * sqrt(top / bottom), not reduced. Where the factorials are known,
    # their product has the square-free part of top * bottom, and nothing needs factoring.
    __slots__ = ("_bottom", "_factorials", "_top", "_whole")
    _whole: Whole
    _top: Whole
    _bottom: Whole
    _factorials: tuple[int, ...]

    def __init__(self, signed_square: Any) -> None:
        try:
            top, bottom = int(signed_square.numerator), int(signed_square.denominator)
        except (AttributeError, TypeError):
            raise TypeError(
                "a signed square must be a whole number or a fraction, "
                f"not {type(signed_square).__name__}"
            ) from None
        self._whole = (top > 0) - (top < 0)
        self._top, self._bottom, self._factorials = abs(top) or 1, bottom, ()

    @property
    def signed_square(self) -> Fraction:
        """The square of the number, with the sign of the number."""
        top, bottom = _reduced(self._whole * abs(self._whole) * self._top, self._bottom)
        return Fraction(_Coprime(top, bottom))  # type: ignore[call-overload]

    def __float__(self) -> float:
        whole, top, bottom = self._whole, self._top, self._bottom
        if not whole:
            return 0.0
        top = whole * whole * top
        shift = (bottom.bit_length() - top.bit_length()) // 2 + _GUARD_BITS // 2
        square = (top << 2 * shift if shift > 0 else top >> -2 * shift) // bottom
        size = math.ldexp(math.isqrt(int(square)), -shift)
        return size if whole > 0 else -size

    def __complex__(self) -> complex:
        return complex(float(self))

    def _parts(self) -> tuple[int, int, int]:
        """(a, b, c) of the form a/b sqrt(c) that SymPy gives the number."""
        if not self._whole:
            return 0, 1, 1
        if self._factorials:
            core = factorial_core(self._factorials)
            square = self._top * self._bottom // core
            root = math.isqrt(square) if type(square) is int else square.isqrt()
            return *_reduced(self._whole * root, self._bottom), core
        top, bottom = _reduced(self._whole * self._whole * self._top, self._bottom)
        (a, above), (b, below) = split_square(top), split_square(bottom)
        return a if self._whole > 0 else -a, b * below, above * below

    def _sympy_(self) -> Any:
        return _assembler()(*self._parts())

    def _repr_latex_(self) -> str:
        a, b, c = self._parts()
        top = "" if abs(a) == 1 and c != 1 else _digits(abs(a))
        top += rf"\sqrt{{{_digits(c)}}}" if c != 1 else ""
        size = top if b == 1 else rf"\frac{{{top}}}{{{_digits(b)}}}"
        return f"${'-' * (a < 0)}{size}$"

    def __str__(self) -> str:
        a, b, c = self._parts()
        factors = [_digits(abs(a))] * (abs(a) != 1 or c == 1) + [f"sqrt({_digits(c)})"] * (c != 1)
        return "-" * (a < 0) + "*".join(factors) + f"/{_digits(b)}" * (b != 1)

    def __repr__(self) -> str:
        top, bottom = map(_digits, self.signed_square.as_integer_ratio())
        return f"SignedRoot({top})" if bottom == "1" else f"SignedRoot(Fraction({top}, {bottom}))"

    def __format__(self, spec: str) -> str:
        """A float's format, such as ``.6f``, gives decimals; any other pads the exact form."""
        return format(float(self) if spec.endswith(tuple("eEfFgG%")) else str(self), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return SignedRoot, (self.signed_square,)

    def __bool__(self) -> bool:
        return bool(self._whole)

    def __hash__(self) -> int:
        # Equal numbers hash alike: a rational root as a Fraction, and any other as SymPy's.
        a, b, c = self._parts()
        return hash(Fraction(a, b) if c == 1 else _assembler()(a, b, c))

    def _compare(self, other: Any, relation: Callable[[Any, Any], bool]) -> bool:
        if isinstance(other, float):
            if not math.isfinite(other):
                return relation(0.0, other)
            other = Fraction(other)
        if (that := _exact(other)) is None:
            return NotImplemented
        return relation(
            self._whole * abs(self._whole) * self._top * that._bottom,
            that._whole * abs(that._whole) * that._top * self._bottom,
        )

    def __eq__(self, other: object) -> bool:
        return self._compare(other, operator.eq)

    def __lt__(self, other: Any) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: Any) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: Any) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Any) -> bool:
        return self._compare(other, operator.ge)

    def __neg__(self) -> SignedRoot:
        return scaled_root(-self._whole, self._top, self._bottom, self._factorials)

    def __pos__(self) -> SignedRoot:
        return self

    def __abs__(self) -> SignedRoot:
        return -self if self._whole < 0 else self

    def __mul__(self, other: Any) -> Any:
        if (that := _exact(other)) is None:
            return float(self) * other if isinstance(other, float | complex) else NotImplemented
        # Reducing here keeps a long chain of products as small as its value.
        top, bottom = _reduced(self._top * that._top, self._bottom * that._bottom)
        return scaled_root(self._whole * that._whole, top, bottom)

    __rmul__ = __mul__

    def _inverse(self) -> SignedRoot:
        if not self._whole:
            raise ZeroDivisionError("division by a signed root that is zero")
        sign = 1 if self._whole > 0 else -1
        return scaled_root(sign, self._bottom, self._whole**2 * self._top, self._factorials)

    def __truediv__(self, other: Any) -> Any:
        if (that := _exact(other)) is None:
            return float(self) / other if isinstance(other, float | complex) else NotImplemented
        return self * that._inverse()

    def __rtruediv__(self, other: Any) -> Any:
        return self._inverse().__mul__(other)

    def __pow__(self, exponent: Any) -> SignedRoot:
        if not isinstance(exponent, numbers.Integral):
            return NotImplemented
        base = self._inverse() if exponent < 0 else self
        return SignedRoot(base.signed_square ** abs(int(exponent)))

    def __add__(self, other: Any) -> Any:
        if isinstance(other, float | complex):
            return float(self) + other
        return self._sympy_().__add__(other)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)


def scaled_root(
    whole: Whole, top: Whole, bottom: Whole, factorials: tuple[int, ...] = ()
) -> SignedRoot:
    """whole * sqrt(top / bottom); the factorials multiply to top * bottom, up to a square."""
    root = object.__new__(SignedRoot)
    root._whole, root._top, root._bottom, root._factorials = whole, top, bottom, factorials
    return root


ZERO = SignedRoot(0)


def _exact(x: Any) -> SignedRoot | None:
    """A signed root or a rational as a signed root. SymPy's numbers answer for themselves."""
    if isinstance(x, SignedRoot):
        return x
    if hasattr(x, "denominator") and not hasattr(x, "is_Rational"):
        return scaled_root(int(x.numerator), 1, int(x.denominator) ** 2)
    return None


def _reduced(top: Whole, bottom: Whole) -> tuple[int, int]:
    if type(top) is int and type(bottom) is int and bottom.bit_length() < _LARGEST_NATIVE_BITS:
        common = math.gcd(top, bottom)
        return top // common, bottom // common
    ratio = flint().fmpq(top, bottom)
    return int(ratio.p), int(ratio.q)


def _digits(number: int) -> str:
    """Decimal digits, past the length at which Python refuses to write an int."""
    return str(number if number.bit_length() < _LARGEST_NATIVE_BITS else flint().fmpz(number))


@lru_cache(maxsize=1)
def _assembler() -> Callable[[int, int, int], Any]:
    """A function that builds SymPy's a/b sqrt(c) without letting it factor c again."""
    from sympy import Expr, Integer, Mul, Pow, Rational, S

    def assemble(a: int, b: int, c: int) -> Any:
        factor = Rational.from_coprime_ints(a, b)
        if c == 1:
            return factor
        root = Expr.__new__(Pow, Integer(c), S.Half)
        root.is_commutative = True
        return root if factor is S.One else Mul._from_args((factor, root), True)

    return assemble
