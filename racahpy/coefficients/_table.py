"""Tables of Clebsch-Gordan coefficients."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

from racahpy.coefficients._halves import half, is_projection, is_triad, twice
from racahpy.coefficients._integers import binomial_for
from racahpy.coefficients._sectors import Extent, Sector, corner, side
from racahpy.coefficients._signed_root import ZERO, scaled_root
from racahpy.coefficients._sizes import check_memory, check_size
from racahpy.coefficients._sums import three_j_norm


class CGTable(Mapping[tuple[Any, ...], Any]):
    """Clebsch-Gordan coefficients by their labels ``(j1, m1, j2, m2, j, m)``; see ``cg_table``.

    An entry is a ``SignedRoot`` if the table is exact, and else a float. Labels that are not
    allowed give zero, j2 > j1 follows by symmetry, and other labels outside the table raise
    ``KeyError``. The entries are in rising order of j1, j2, m, j and m1, with m1 the fastest.

    >>> from racahpy.coefficients import cg_table
    >>> table = cg_table(1, m3=1)
    >>> for labels, value in table.items():
    ...     print(labels, value)
    (1, 1, 0, 0, 1, 1) 1
    (1, 0, 1, 1, 1, 1) -sqrt(2)/2
    (1, 1, 1, 0, 1, 1) sqrt(2)/2
    (1, 0, 1, 1, 2, 1) sqrt(2)/2
    (1, 1, 1, 0, 2, 1) sqrt(2)/2
    """

    def __init__(self, sectors: Iterable[Sector], exact: bool, values: Any = None) -> None:
        self._exact, self._values = bool(exact), values
        self._starts: dict[Sector, int] = {}
        self._length = 0
        for sector in sectors:
            self._starts[sector] = self._length
            self._length += side(*sector) ** 2
        # Until the whole array is asked for, look-ups work out only the sectors that they need.
        self._parts: dict[Sector, Any] = {}

    @property
    def exact(self) -> bool:
        """Whether the entries are exact."""
        return self._exact

    def __len__(self) -> int:
        return self._length

    def __repr__(self) -> str:
        kind = "exact" if self._exact else "floating-point"
        return f"<CGTable of {len(self):,} {kind} coefficients{self._range()}>"

    def _range(self) -> str:
        if not self._starts:
            return ""
        j1s, _, ms = zip(*self._starts)
        spans = [
            f"{name} = {half(min(x))}" + f"..{half(max(x))}" * (min(x) != max(x))
            for name, x in (("j1", j1s), ("m", ms))
        ]
        return ", " + ", ".join(spans)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        for j1, j2, m in self._starts:
            j, m1 = corner(j1, j2, m)
            for row, column in product(range(0, 2 * side(j1, j2, m), 2), repeat=2):
                yield tuple(map(half, (j1, m1 + column, j2, m - m1 - column, j + row, m)))

    def __contains__(self, labels: Any) -> bool:
        try:
            j1, m1, j2, m2, j, m = _doubled(labels)
        except (TypeError, ValueError):
            return False
        return _is_allowed(j1, m1, j2, m2, j, m) and (j1, j2, m) in self._starts

    def __getitem__(self, labels: Any) -> Any:
        j1, m1, j2, m2, j, m = _doubled(labels)
        if not _is_allowed(j1, m1, j2, m2, j, m):
            return ZERO if self._exact else 0.0
        is_negated = j2 > j1 and (j1 + j2 - j) & 2
        if j2 > j1:
            j1, m1, j2, m2 = j2, m2, j1, m1
        if (sector := (j1, j2, m)) not in self._starts:
            raise KeyError(f"({', '.join(map(str, labels))}) is outside this table: {self!r}")
        lowest_j, lowest_m1 = corner(*sector)
        place = ((j - lowest_j) * side(*sector) + m1 - lowest_m1) >> 1
        if self._values is None:
            value = self._part(sector).item(place)
        else:
            value = self._values.item(self._starts[sector] + place)
        if is_negated:
            value = -value
        if not self._exact:
            return value
        top, bottom, factorials = three_j_norm(j1, m1, j2, m2, j, binomial_for((j1 + j2 + j) >> 1))
        return scaled_root(value, (j + 1) * top, bottom, (*factorials, j + 1, j))

    def _part(self, sector: Sector) -> Any:
        if sector not in self._parts:
            from racahpy.coefficients._ladders import fill

            self._parts[sector] = fill([sector], self._exact)
        return self._parts[sector]

    def to_array(self) -> Any:
        """Every entry in a flat, read-only NumPy array.

        These are floats, or for an exact table Ritchie's whole numbers G as Python ints: the
        coefficient is G times the root of a product of factorials.

        >>> from racahpy.coefficients import cg_table
        >>> cg_table(1, m3=0).to_array()
        array([1, 2, 1, -2, 1, -1, 0, 1, 1, 4, 1], dtype=object)
        """
        if self._values is None:
            from racahpy.coefficients._ladders import fill

            self._parts.clear()
            self._values = fill(list(self._starts), self._exact)
        view = self._values.view()
        view.flags.writeable = False
        return view

    def labels(self) -> Any:
        """A NumPy array of floats with the row (j1, m1, j2, m2, j, m) for each entry.

        >>> from racahpy.coefficients import cg_table
        >>> cg_table(1, m3=2).labels()
        array([[1., 1., 1., 1., 2., 2.]])
        """
        import numpy as np

        check_memory(48 * len(self), f"labelling {len(self):,} coefficients", _IN_BLOCKS)
        labels = np.empty((len(self), 6))
        for (j1, j2, m), start in self._starts.items():
            n, (j, m1) = side(j1, j2, m), corner(j1, j2, m)
            square, steps = labels[start : start + n * n].reshape(n, n, 6), np.arange(n)
            square[:] = j1 / 2, m1 / 2, j2 / 2, (m - m1) / 2, j / 2, m / 2
            square[..., 1] += steps
            square[..., 3] -= steps
            square[..., 4] += steps[:, None]
        return labels

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table as a NumPy ``.npz`` archive, which ``load_cg_table`` reads.

        A file of that name is replaced only once the new one is complete.
        """
        from racahpy.coefficients._table_file import write

        write(path, list(self._starts), self.to_array())


_IN_BLOCKS = "take it in blocks with cg_blocks"


def _doubled(labels: Any) -> Iterator[int]:
    if not hasattr(labels, "__len__") or len(labels) != 6:
        raise TypeError(f"an entry has the six labels j1, m1, j2, m2, j, m, not {labels!r}")
    return map(twice, labels)


def _is_allowed(j1: int, m1: int, j2: int, m2: int, j: int, m: int) -> bool:
    return (
        m1 + m2 == m
        and is_triad(j1, j2, j)
        and is_projection(j1, m1)
        and is_projection(j2, m2)
        and -j <= m <= j
    )


def extent(J: Any, m3: Any, halves: bool) -> Extent:
    """The range of a table, from the arguments that users give."""
    top, m = twice(J), None if m3 is None else twice(m3)
    if top < 0:
        raise ValueError(f"J must not be negative, but it is {half(top)}")
    check_size(top)
    return Extent(top, m, 1 if halves or (top | (m or 0)) & 1 else 2)


def _check_entries(count: int, top: int, exact: bool, advice: str = "") -> None:
    each = 40 + top // 8 if exact else 8
    check_memory(count * each, f"a table of {count:,} coefficients", advice)


def cg_table(J: Any, m3: Any = None, exact: bool = True, *, halves: bool = False) -> CGTable:
    """All <j1 m1 j2 m2 | j m> with j2 <= j1 <= J, for m = m3 or for every m.

    The momenta are whole, unless ``halves`` is set or J or m3 is half-odd. A table that would not
    fit in memory raises ``MemoryError`` at once. The method is that of D. W. Ritchie, Whole number
    recursion formulae for high order Clebsch-Gordan coupling coefficients (2018), hal-01851097.

    >>> from racahpy.coefficients import cg_table
    >>> table = cg_table(10)
    >>> len(table)
    74162
    >>> print(table[2, 1, 1, -1, 3, 0])
    sqrt(5)/5
    >>> round(cg_table(2, exact=False, halves=True)[1.5, 0.5, 1, 0, 1.5, 0.5], 6)
    0.258199
    """
    span = extent(J, m3, halves)
    _check_entries(span.entries(), span.top, exact, _IN_BLOCKS)
    return CGTable(span.sectors(), exact)


def cg_count(J: Any, m3: Any = None, *, halves: bool = False) -> int:
    """The length of ``cg_table(J, m3)``, whether or not it fits in memory.

    >>> from racahpy.coefficients import cg_count
    >>> cg_count(200)
    132320314221
    """
    return extent(J, m3, halves).entries()


def cg_blocks(
    J: Any, m3: Any = None, exact: bool = True, *, halves: bool = False, size: int = 10**6
) -> Iterator[CGTable]:
    """The entries of ``cg_table(J, m3)`` in order, as tables of at most ``size`` entries.

    The coefficients of one (j1, j2, m) stay together, even if they are more than that.

    >>> from racahpy.coefficients import cg_blocks
    >>> [len(block) for block in cg_blocks(3, size=300)]
    [292, 286]
    """
    if operator.index(size) < 1:
        raise ValueError(f"the size of a block must be at least 1, not {size}")
    span = extent(J, m3, halves)
    _check_entries(min(size, span.entries()), span.top, exact, "lower the size of the blocks")
    return _blocks(span, exact, size)


def _blocks(span: Extent, exact: bool, size: int) -> Iterator[CGTable]:
    sectors: list[Sector] = []
    count = 0
    for sector in span.sectors():
        more = side(*sector) ** 2
        if sectors and count + more > size:
            yield CGTable(sectors, exact)
            sectors, count = [], 0
        if more > size:
            _check_entries(more, sector[0], exact)
        sectors.append(sector)
        count += more
    if sectors:
        yield CGTable(sectors, exact)


def cg_matrix(j1: Any, j2: Any, m: Any) -> Any:
    """The orthogonal NumPy matrix of <j1 m1 j2 m-m1 | j m>, with rising j down and m1 across.

    It has every allowed j and m1, and so is empty if there are none.

    >>> from racahpy.coefficients import cg_matrix
    >>> cg_matrix(0.5, 0.5, 0).round(6)
    array([[-0.707107,  0.707107],
           [ 0.707107,  0.707107]])
    """
    from racahpy.coefficients._ladders import fill

    sector = j1, j2, m = twice(j1), twice(j2), twice(m)
    if min(j1, j2) < 0 or not is_projection(j1 + j2, m):
        return fill([], False).reshape(0, 0)
    check_size(j1, j2)
    n = side(*sector)
    _check_entries(n * n, j1, False)
    return fill([sector], False).reshape(n, n)


def load_cg_table(path: str | os.PathLike[str]) -> CGTable:
    """The table that ``CGTable.save`` wrote. Nothing in the file is run as code.

    >>> import pathlib, tempfile
    >>> from racahpy.coefficients import cg_table, load_cg_table
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cg_table(5, m3=0).save(pathlib.Path(folder, "cg.npz"))
    ...     load_cg_table(pathlib.Path(folder, "cg.npz"))
    <CGTable of 581 exact coefficients, j1 = 0..5, m = 0>
    """
    from racahpy.coefficients._table_file import read

    sectors, values = read(path)
    return CGTable(sectors, values.dtype == object, values)
