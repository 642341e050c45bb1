"""The tables of allowed mu and of dimensions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from racahpy._limits import Limit
from racahpy.oscillator._labels import dimensions, mu_values
from racahpy.so5._labels import natural

LABEL_TABLE = Limit("LABEL_TABLE", 1000)


class Table(Mapping[tuple[Any, int], Any]):
    """Entries by (row, seniority), which print in columns and display in Jupyter."""

    def __init__(self, corner: str, entries: dict[tuple[Any, int], Any]) -> None:
        self._corner, self._entries = corner, entries

    def __getitem__(self, key: tuple[Any, int]) -> Any:
        return self._entries[key]

    def __iter__(self) -> Iterator[tuple[Any, int]]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def _cells(self, corner: str) -> list[list[str]]:
        rows, columns = (list(dict.fromkeys(key[n] for key in self)) for n in (0, 1))

        def text(entry: Any) -> str:
            return ",".join(map(str, entry)) if isinstance(entry, list) else str(entry)

        body = [[str(row), *(text(self[row, lam]) for lam in columns)] for row in rows]
        return [[corner, *map(str, columns)], *body]

    def __repr__(self) -> str:
        cells = self._cells(f"{self._corner} \\ lam" if self._corner else "lam")
        widths = [max(map(len, column)) for column in zip(*cells)]
        return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in cells)

    def latex(self) -> str:
        """The table as an array for math mode."""
        head, *body = self._cells(rf"{self._corner} \backslash " * bool(self._corner) + r"\lambda")
        rows = (" & ".join([rf"\text{{{name}}}", *rest]) for name, *rest in body)
        top = rf"\begin{{array}}{{r|{'c' * (len(head) - 1)}}} {' & '.join(head)} \\ \hline"
        return "\n".join([top, " \\\\\n".join(rows), r"\end{array}"])

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def _naturals(values: Any, name: str) -> list[int]:
    """Each of some numbers, or 0 up to one number."""
    if not isinstance(values, Iterable):
        values = range(natural(values, name) + 1)
    found = []
    for value in values:
        found.append(natural(value, name))
        LABEL_TABLE.check(len(found), "the number of rows or columns of the table")
    return found


def mu_table(lam: Any, L: Any) -> Table:
    """The ``mu_values`` by ``[L, lam]``. Each argument is a largest value, or lists the values.

    The table prints in columns, and ``.latex()`` gives an array.

    >>> from racahpy import oscillator
    >>> oscillator.mu_table(range(6, 10), [4, 5, 6])
    L \\ lam    6  7  8    9
          4    1  1  2    2
          5       1  1
          6  0,1  1  1  1,2
    """
    lams, Ls = _naturals(lam, "the seniority lam"), _naturals(L, "L")
    return Table("L", {(L, lam): mu_values(lam, L) for L in Ls for lam in lams})


def dimension_table(lam: Any) -> Table:
    """The ``dimensions`` by ``["even L" or "odd L" or "all", lam]``, with lam as for ``mu_table``.

    >>> from racahpy import oscillator
    >>> oscillator.dimension_table([10, 50, 100])
       lam   10     50     100
    even L  322  24102  179452
     odd L  184  21424  169099
       all  506  45526  348551
    """
    columns = {lam: dimensions(lam) for lam in _naturals(lam, "the seniority lam")}
    rows = enumerate(("even L", "odd L", "all"))
    return Table("", {(name, lam): x[n] for n, name in rows for lam, x in columns.items()})
