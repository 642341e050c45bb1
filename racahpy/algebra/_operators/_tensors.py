"""Spherical tensor operators, their components, and sums and products of both."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from sympy import Expr, I, S, sqrt

from racahpy._limits import Limit
from racahpy.algebra._operators._factors import (
    DOT,
    FACTORS,
    GENERAL,
    IDENTITY,
    PLAIN,
    TENSOR,
    Factor,
    Single,
    paired,
)
from racahpy.algebra._operators._labels import Displayed, part_name, quantum_number
from racahpy.algebra._operators._states import check_parts
from racahpy.nodes import Projection, Triad
from racahpy.nodes._base import as_expression
from racahpy.nodes._printing import tex

TERMS = Limit("OPERATOR_TERMS", 100_000)

Terms = tuple[tuple[Any, Expr], ...]
"""Pairs of an operator and its coefficient."""

Word = tuple[tuple[Factor, Expr], ...]
"""A product of components, each a factor and its projection q."""


def _collected(terms: Iterable[tuple[Any, Expr]]) -> Terms:
    found: dict[Any, Expr] = {}
    for key, weight in terms:
        found[key] = found.get(key, S.Zero) + weight
    return tuple((key, weight) for key, weight in found.items() if weight != 0)


def _multiplied(first: Terms, second: Terms, join: Callable[[Any, Any], Any]) -> Terms:
    TERMS.check(len(first) * len(second), "the number of terms in a product of operators")
    return _collected((join(a, b), x * y) for a, x in first for b, y in second)


def _coefficient(x: Any) -> Expr:
    weight = as_expression(x, "the coefficient of an operator")
    if not weight.is_commutative:
        raise TypeError(f"the coefficient of an operator must commute, but {weight} does not")
    return weight


class _Linear(Displayed):
    """A sum of operators with coefficients. A subclass adds, multiplies and prints them."""

    terms: Terms

    def __add__(self, other: Any) -> Any:
        raise NotImplementedError

    def __mul__(self, other: Any) -> Any:
        raise NotImplementedError

    def _shown(self, key: Any, printer: Any = None) -> str:
        raise NotImplementedError

    def __radd__(self, other: Any) -> Any:
        return self + other

    def __rmul__(self, other: Any) -> Any:
        return self * _coefficient(other)

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -(other if isinstance(other, _Linear) else _coefficient(other))

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        if (divisor := _coefficient(other)).is_zero:
            raise ZeroDivisionError("an operator cannot be divided by zero")
        return self * (1 / divisor)

    def __pow__(self, n: Any) -> Any:
        if not isinstance(n, Integral) or n < 1:
            raise ValueError(
                f"the power of an operator must be a whole number from 1 up, not {n!r}"
            )
        FACTORS.check(int(n), "the power of an operator")
        power = self
        for _ in range(int(n) - 1):
            power = power * self
        return power

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Linear) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return type(self), getattr(self, "rank", None), frozenset(self.terms)

    def __repr__(self) -> str:
        return self._written(None)

    def _latex(self, printer: Any) -> str:
        return self._written(printer)

    def _written(self, printer: Any) -> str:
        text = ""
        for key, weight in self.terms:
            is_negative = weight.could_extract_minus_sign()
            weight = -weight if is_negative else weight
            number = tex(printer, weight) if printer else str(weight)
            if weight.is_Add:
                number = rf"\left({number}\right)" if printer else f"({number})"
            factors = [x for x in (number, self._shown(key, printer)) if x != "1"]
            text += (" - " if text else "-") if is_negative else " + " * bool(text)
            text += (r"\," if printer else "*").join(factors) or "1"
        return text or "0"


@dataclass(frozen=True, eq=False, repr=False)
class Components(_Linear):
    """A polynomial in components of tensor operators, such as ``J[0]**2`` or ``L.x + 2*S.x``."""

    terms: Terms

    @staticmethod
    def of(x: Any) -> Components:
        """Components as they are, or a scalar operator or a number in this form."""
        if isinstance(x, Components):
            return x
        if not isinstance(x, TensorOperator):
            return Components(_collected([((), _coefficient(x))]))
        if x.rank != 0:
            raise ValueError(f"{x} has rank {x.rank}: choose a component, as in T[q] or T.z")
        return x[0]

    def __add__(self, other: Any) -> Components:
        return Components(_collected(self.terms + Components.of(other).terms))

    def __mul__(self, other: Any) -> Components:
        return Components(_multiplied(self.terms, Components.of(other).terms, _joined))

    def _shown(self, key: Word, printer: Any = None) -> str:
        if printer:
            shown = [
                rf"\left({f.tex(printer)}\right)_{{{tex(printer, q)}}}"
                if f.rank or q
                else f.tex(printer)
                for f, q in key
            ]
        else:
            shown = [f"{f}[{q}]" if f.rank or q else str(f) for f, q in key]
        return (r"\," if printer else "*").join(shown) or "1"


def _joined(first: Word, second: Word) -> Word:
    size = sum(factor.size for factor, _ in first + second)
    FACTORS.check(size, "the number of factors in a product of operators")
    return first + second


def _rank(k: Any) -> Expr:
    k = quantum_number(k)
    if k.is_number and k < 0:
        raise ValueError(f"the rank of an operator cannot be negative, but it is {k}")
    return k


def _parts(on: Any) -> tuple[str, ...]:
    if on is None:
        return ()
    parts = tuple(map(part_name, on if isinstance(on, tuple | list) else [on]))
    if not parts:
        raise ValueError("on must name at least one part; leave it out for the whole system")
    check_parts(parts)
    return parts


def _tensor(rank: Expr, terms: Terms) -> TensorOperator:
    operator = object.__new__(TensorOperator)
    vars(operator).update(rank=rank, terms=terms)
    return operator


def _alone(single: Single) -> TensorOperator:
    return _tensor(single.rank, ((single, S.One),))


def _harmonic(letter: str, k: Any, on: Any) -> TensorOperator:
    if (k := _rank(k)).is_integer is False:
        raise ValueError(f"the rank of {letter} must be whole, not {k}")
    return _alone(Single(letter, letter, k, _parts(on)))


@dataclass(frozen=True, init=False, eq=False, repr=False)
class TensorOperator(_Linear):
    """A spherical tensor operator of which only the name and the rank are known.

    ``on`` names the part, or the parts, that it acts on; without it, it acts on the whole system.
    ``TensorOperator.J``, ``.C``, ``.Y`` and ``.D`` make those whose elements are known.
    ``T[q]`` is a spherical component, and a vector has ``.x``, ``.y`` and ``.z`` too.
    Operators of one rank add, and scalars and components also multiply.

    >>> import racahpy as rp
    >>> Q = rp.TensorOperator("Q", 2)
    >>> rp.matrix_element(rp.Ket(1, 1), Q[0], rp.Ket(1, 1))
    sqrt(30)*ReducedElement(1, Q, 2, 1)/30
    """

    rank: Expr
    terms: Terms

    def __init__(self, name: str, rank: Any, on: Any = None) -> None:
        if not isinstance(name, str) or not name:
            raise TypeError(f"the name of an operator must be text, such as 'T', not {name!r}")
        vars(self).update(vars(_alone(Single(GENERAL, name, _rank(rank), _parts(on)))))

    @staticmethod
    def J(on: Any = None) -> TensorOperator:
        """The angular momentum of a part, of several parts or of the whole, in units of hbar.

        >>> import racahpy as rp
        >>> rp.matrix_element(rp.Ket(0.5, 0.5), rp.TensorOperator.J().y, rp.Ket(0.5, -0.5))
        -I/2
        """
        return _alone(Single("J", "J", S.One, _parts(on)))

    @staticmethod
    def C(k: Any, on: Any = None) -> TensorOperator:
        """Multiplication by ``RacahC(k, q, ...)`` of a particle's direction or of a top's axis.

        >>> import racahpy as rp
        >>> rp.reduced_element(rp.Ket(1), rp.TensorOperator.C(2), rp.Ket(1))
        -sqrt(30)/5
        """
        return _harmonic("C", k, on)

    @staticmethod
    def Y(k: Any, on: Any = None) -> TensorOperator:
        """Multiplication by ``Ylm(k, q, ...)`` of a particle's direction or of a top's axis.

        >>> import racahpy as rp
        >>> rp.reduced_element(rp.Ket(1), rp.TensorOperator.Y(1), rp.Ket(0))
        sqrt(3)/(2*sqrt(pi))
        """
        return _harmonic("Y", k, on)

    @staticmethod
    def D(k: Any, p: Any, on: Any = None) -> TensorOperator:
        """Multiplication by the conjugate of ``WignerD(k, q, p, ...)`` of a top's Euler angles.

        It turns the component p of a tensor fixed in the body into the component q in the
        laboratory, and raises K by p.

        >>> import racahpy as rp
        >>> rp.reduced_element(rp.Ket(1, K=1), rp.TensorOperator.D(1, 1), rp.Ket(0, K=0))
        1
        """
        k, p = _rank(k), quantum_number(p)
        if Projection(k, p) == 0:
            raise ValueError(f"an operator of rank {k} has no component {p}")
        return _alone(Single("D", "D", k, _parts(on), p))

    def __getitem__(self, q: Any) -> Components:
        q = quantum_number(q)
        if Projection(self.rank, q) == 0:
            raise ValueError(f"an operator of rank {self.rank} has no component {q}")
        words = ((() if f == IDENTITY and q == 0 else ((f, q),), x) for f, x in self.terms)
        return Components(tuple(words))

    def _vector(self) -> TensorOperator:
        if self.rank != 1:
            raise ValueError(f"only a vector has x, y and z, but {self} has rank {self.rank}")
        return self

    @property
    def x(self) -> Components:
        """The Cartesian component x of a vector."""
        return (self._vector()[-1] - self[1]) / sqrt(2)

    @property
    def y(self) -> Components:
        """The Cartesian component y of a vector."""
        return (self._vector()[-1] + self[1]) * I / sqrt(2)

    @property
    def z(self) -> Components:
        """The Cartesian component z of a vector."""
        return self._vector()[0]

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Components):
            return Components.of(self) + other
        if not isinstance(other, TensorOperator) and _coefficient(other) == 0:
            return self  # so that the built-in sum works
        other = as_tensor(other)
        if other.rank != self.rank:
            raise ValueError(
                f"operators of ranks {self.rank} and {other.rank} cannot be added; "
                "their components can, as in T[0] + U[0]"
            )
        return _tensor(self.rank, _collected(self.terms + other.terms))

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Components):
            return Components.of(self) * other
        other = as_tensor(other)
        if self.rank != 0 and other.rank != 0:
            raise ValueError(
                f"a product of ranks {self.rank} and {other.rank} has no one rank; "
                "use scalar_product or tensor_product"
            )
        return _product(self, other, self.rank + other.rank, PLAIN)

    def _shown(self, key: Factor, printer: Any = None) -> str:
        return key.tex(printer) if printer else str(key)


def as_tensor(x: Any) -> TensorOperator:
    """A tensor operator as it is, and a number as a multiple of the identity."""
    if isinstance(x, Components):
        raise TypeError(f"a whole tensor operator is needed here, not the component {x}")
    if isinstance(x, TensorOperator):
        return x
    return _tensor(S.Zero, _collected([(IDENTITY, _coefficient(x))]))


def _product(first: TensorOperator, second: TensorOperator, k: Expr, style: str) -> TensorOperator:
    return _tensor(k, _multiplied(first.terms, second.terms, lambda a, b: paired(a, b, k, style)))


def tensor_product(first: TensorOperator, second: TensorOperator, rank: Any) -> TensorOperator:
    """The operator whose component q is the sum of <k1 q1; k2 q2 | rank q> first[q1] second[q2].

    >>> import racahpy as rp
    >>> J = rp.TensorOperator.J()
    >>> rp.matrix_element(rp.Ket(1, 1), rp.tensor_product(J, J, 2)[0], rp.Ket(1, 1))
    sqrt(6)/6
    """
    first, second, rank = as_tensor(first), as_tensor(second), _rank(rank)
    if Triad(first.rank, second.rank, rank) == 0:
        raise ValueError(f"the ranks {first.rank} and {second.rank} cannot couple to {rank}")
    return _product(first, second, rank, TENSOR)


def scalar_product(first: TensorOperator, second: TensorOperator) -> TensorOperator:
    """The sum of (-1)**q first[q] second[-q], which for vectors is the usual dot product.

    >>> import racahpy as rp
    >>> s1, s2 = rp.TensorOperator.J(on=1), rp.TensorOperator.J(on=2)
    >>> singlet = rp.CoupledKet(rp.Ket(0.5, on=1), rp.Ket(0.5, on=2), 0)
    >>> rp.matrix_element(singlet, rp.scalar_product(s1, s2), singlet)
    -3/4
    """
    first, second = as_tensor(first), as_tensor(second)
    if first.rank != second.rank:
        raise ValueError(f"a scalar product needs equal ranks, not {first.rank} and {second.rank}")
    return _product(first, second, S.Zero, DOT)
