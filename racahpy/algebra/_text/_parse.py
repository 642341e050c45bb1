"""Text into expressions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from racahpy.algebra._text._build import Builder
from racahpy.algebra._text._given import Given
from racahpy.algebra._text._grammar import read_tree
from racahpy.algebra._text._scopes import Scopes
from racahpy.algebra._text._sizes import TEXT_LENGTH
from racahpy.algebra._text._tokens import TextError, tokens


def parse(
    text: str,
    symbols: Iterable[Any] | Mapping[str, Any] = (),
    integer: Iterable[Any] | str = (),
) -> Any:
    """Read an expression from text, which is never run as code.

    A name becomes a momentum, a projection or an angle according to where it stands, and is
    whole if it is named in ``integer``. The given ``symbols`` and functions are used as they are;
    a mapping says what each name stands for. Bad text raises a ``ValueError`` that gives the place.

    >>> import racahpy as rp
    >>> j, m = rp.momenta("j"), rp.projections("m")
    >>> rp.parse("(2j + 1) * ThreeJ(j, j, 1, m, -m, 0)^2") == (
    ...     (2 * j + 1) * rp.ThreeJ(j, j, 1, m, -m, 0) ** 2
    ... )
    True
    >>> rp.parse("(-1)^(2*l) * Ylm(l, m', θ, φ)", integer="l")
    Ylm(l, mprime, theta, phi)
    >>> rp.parse("2*SixK(a, b, c, d, e, f)")
    Traceback (most recent call last):
    ValueError: there is no function SixK; did you mean SixJ? (column 3, at "SixK(a, b, ...")
    """
    return parse_together([text], symbols, integer)[0]


def parse_together(
    texts: Sequence[str],
    symbols: Iterable[Any] | Mapping[str, Any] = (),
    integer: Iterable[Any] | str = (),
) -> list[Any]:
    """An expression for each text. A free name is the same symbol in all of them."""
    scopes = Scopes(Given(symbols, integer))
    labels = [f"in expression {n + 1}: " * (len(texts) > 1) for n in range(len(texts))]
    trees, found = [], []
    for text, label in zip(texts, labels):
        if not isinstance(text, str):
            raise TypeError(f"parse reads text, not {type(text).__name__}")
        TEXT_LENGTH.check(len(text), "the length of the text")
        with _explained(text, label):
            pieces = tokens(text, scopes.given.names())
            if len(pieces) == 1:
                raise ValueError(f"{label}the text is empty")
            trees.append(read_tree(pieces))
            scopes.add(trees[-1])
    scopes.settle(trees)
    for text, label, tree in zip(texts, labels, trees):
        with _explained(text, label):
            scopes.check(tree)
            found.append(Builder(scopes).build(tree))
    return found


@contextmanager
def _explained(text: str, label: str) -> Iterator[None]:
    try:
        yield
    except TextError as error:
        raise error.kind(label + error.explain(text)) from None
    except RecursionError:
        raise ValueError(f"{label}the text is nested too deeply for Python's stack") from None
