"""A table of coefficients for one operator, and the two ways to compute one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import sympy
from flint import fmpq

from racahpy.so5._coupling import NOUGHT, doubly_reduced_square, root, with_true_norm
from racahpy.so5._labels import as_label, can_couple, natural, space_dimension, state_index
from racahpy.so5._sizes import MATRIX_ENTRIES
from racahpy.so5._tables import _writers
from racahpy.so5._tables._blocks import Checkpoints, run_blocks
from racahpy.so5._tables._scope import Pair, Scope, Values, checked_scope, compute_block, look_up


class NotInTable(KeyError, ValueError):
    """A label does not exist, or a table does not reach it."""

    __str__ = ValueError.__str__


class CGTable(Mapping):
    """The coefficients (label1; operator | label3), as ``table[label1, label3]``.

    ``cg_table`` and ``read_table`` make one. Values are signed roots, or floats if ``exact`` is
    false. Iteration gives the pairs with v1 <= v3 that obey the selection rules; look-up also gives
    v1 > v3 by symmetry, and zero for a forbidden pair.

    >>> from racahpy import so5
    >>> table = so5.cg_table((1, 1, 2), 3)
    >>> table
    <CGTable of the operator (1, 1, 2): 9 exact coefficients, v <= 3, L <= 6>
    >>> print(table[(2, 1, 4), (3, 1, 4)], table[(3, 1, 4), (2, 1, 4)])
    -sqrt(210)/21 -sqrt(2)/3
    """

    def __init__(self, scope: Scope, values: Values, exact: bool = True) -> None:
        self._scope, self._values = scope, values
        self.operator, self.vmax, self.Lmax, self.order = scope
        self.exact = exact

    @cached_property
    def complete(self) -> bool:
        """Whether every pair up to vmax and Lmax is there. One file of the ACM database is less."""
        return self._scope.size(len(self)) == len(self)

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Pair]:
        return iter(self._values)

    def __getitem__(self, pair: Any) -> Any:
        try:
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise ValueError(f"a table takes two labels, table[label1, label3], not {pair!r}")
            first, third = as_label(pair[0]), as_label(pair[1])
        except ValueError as error:
            raise NotInTable(str(error)) from None
        value = look_up(self._values, (first, third), self.operator[2])
        if value is None:
            if max(first[0], third[0]) > self.vmax or max(first[2], third[2]) > self.Lmax:
                raise NotInTable(
                    f"{first}, {third} is outside the table, "
                    f"which has v <= {self.vmax} and L <= {self.Lmax}"
                )
            if can_couple(first, self.operator, third):
                raise NotInTable(f"the table is partial and has no row for {first}, {third}")
            value = NOUGHT if self.exact else 0.0
        return root(value) if self.exact else value

    def __repr__(self) -> str:
        kind = "exact" if self.exact else "floating-point"
        notes = ", falling order" * (self.order == "falling") + ", partial" * (not self.complete)
        return (
            f"<CGTable of the operator {self.operator}: {len(self)} {kind} coefficients, "
            f"v <= {self.vmax}, L <= {self.Lmax}{notes}>"
        )

    def truncated(self, vmax: Any, Lmax: Any = None) -> CGTable:
        """The part of the table up to a lower vmax, and perhaps a lower Lmax.

        >>> from racahpy import so5
        >>> so5.cg_table((1, 1, 2), 8).truncated(5) == so5.cg_table((1, 1, 2), 5)
        True
        """
        vmax = natural(vmax, "vmax")
        Lmax = min(self.Lmax if Lmax is None else natural(Lmax, "Lmax"), 2 * vmax)
        if vmax > self.vmax or Lmax > self.Lmax:
            raise ValueError(f"the table reaches only v = {self.vmax} and L = {self.Lmax}")
        values = {
            (first, third): value
            for (first, third), value in self._values.items()
            if third[0] <= vmax and max(first[2], third[2]) <= Lmax
        }
        return CGTable(self._scope._replace(vmax=vmax, Lmax=Lmax), values, self.exact)

    def reduced_matrix(self, L_bra: Any, L_ket: Any, exact: bool = True) -> Any:
        """The operator's ``reduced_matrix`` from these coefficients; an array if they are floats.

        >>> from racahpy import so5
        >>> table = so5.cg_table((1, 1, 2), 6)
        >>> table.reduced_matrix(4, 2) == so5.reduced_matrix((1, 1, 2), 6, 4, 2)
        True
        """
        import numpy as np

        L_bra, L_ket = natural(L_bra, "L"), natural(L_ket, "L")
        shape = space_dimension(self.vmax, L_bra), space_dimension(self.vmax, L_ket)
        MATRIX_ENTRIES.check(shape[0] * shape[1], "the number of entries of the matrix")
        exact = exact and self.exact
        matrix = sympy.zeros(*shape) if exact else np.zeros(shape)
        for pair in self._scope.pairs_by_momentum(max(L_bra, L_ket)):
            ket, bra = pair if L_ket <= L_bra else pair[::-1]
            if (bra[2], ket[2]) != (L_bra, L_ket) or not (value := self[ket, bra]):
                continue
            square = (2 * L_bra + 1) * doubly_reduced_square(ket[0], self.operator[0], bra[0])
            matrix[state_index(bra), state_index(ket)] = (
                with_true_norm(square * look_up(self._values, (ket, bra), self.operator[2]))
                if exact
                else float(value) * float(root(square / 8)) / np.pi
            )
        return matrix

    def write(self, path: Any, format: str | None = None, overwrite: bool = False) -> Path:
        """Write the table as "racahpy", "csv", "gammaharmonic" or "acm", and return the path.

        For "acm" the path is the database's base folder. Without a format, ``.csv`` means CSV,
        ``.dat`` GammaHarmonic's, and any other suffix our own. A file appears whole or not at all;
        one that exists with other contents raises FileExistsError unless ``overwrite`` is true.

        >>> import tempfile
        >>> from racahpy import so5
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     print(so5.cg_table((1, 1, 2), 1).write(f"{folder}/q.dat").read_text())
        0 0 1 1 2 1 1 2 1 +1.0000000000000000e+00 +1/1
        """
        path = _writers.as_path(path)
        format = _writers.as_format(format, path)
        _writers.check_fits(format, self._scope)
        if not self.exact and format in ("racahpy", "gammaharmonic"):
            raise ValueError(f"the {format} format is exact, but this table has only floats")
        blocks: dict[int, Values] = defaultdict(dict)
        for pair, value in self._values.items():
            blocks[max(pair[0][2], pair[1][2])][pair] = value
        texts = (
            _writers.block_text(format, self._scope, L, blocks[L], self.complete)
            for L in sorted(blocks)
        )
        _writers.write_blocks(path, format, self._scope, texts, overwrite, self.complete)
        return path


def _parse_block(text: bytes) -> Iterator[tuple[Pair, fmpq]]:
    for line in text.decode().splitlines():
        *numbers, square = line.split()
        v1, a1, L1, v3, a3, L3 = map(int, numbers)
        yield ((v1, a1, L1), (v3, a3, L3)), fmpq(square)


def cg_table(
    operator: Any,
    vmax: Any,
    Lmax: Any = None,
    executor: Any = None,
    *,
    order: str = "rising",
    folder: Any = None,
    progress: bool = True,
) -> CGTable:
    """Every exact coefficient (label1; operator | label3) with v1, v3 <= vmax and L1, L3 <= Lmax.

    The work goes in blocks of L, to any ``concurrent.futures.Executor`` if one is given. With a
    ``folder``, each finished block is kept there, and a later call goes on from those.

    >>> from racahpy import so5
    >>> so5.cg_table((1, 1, 2), 8)[(6, 2, 6), (5, 1, 4)].signed_square
    Fraction(29393, 55910)
    """
    scope = checked_scope(operator, vmax, Lmax, order)
    blocks: Iterator[Any]
    if folder is None:
        source = blocks = run_blocks(compute_block, scope, executor, None, progress)
    else:
        kept = Checkpoints(_writers.as_path(folder), scope, "racahpy")
        work = partial(_writers.computed_text, "racahpy")
        source = run_blocks(work, scope, executor, kept, progress)
        blocks = map(_parse_block, source)
    values: Values = {}
    with closing(source):
        for block in blocks:
            values.update(block)
    return CGTable(scope, values)


def write_table(
    operator: Any,
    vmax: Any,
    path: Any,
    format: str | None = None,
    Lmax: Any = None,
    executor: Any = None,
    *,
    order: str = "rising",
    overwrite: bool = False,
    progress: bool = True,
) -> Path:
    """Compute a ``cg_table`` straight into a file, as ``CGTable.write`` would write it.

    Finished blocks wait in the folder ``<path>.parts`` until the file is whole, so after a kill or
    a full disk the same call resumes. Only a few blocks are in memory at a time.

    >>> import tempfile
    >>> from racahpy import so5
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     len(so5.read_table(so5.write_table((3, 1, 0), 20, f"{folder}/cos3g.csv")))
    1813
    """
    scope = checked_scope(operator, vmax, Lmax, order)
    path = _writers.as_path(path)
    format = _writers.as_format(format, path)
    _writers.check_fits(format, scope)
    folder = path / ".parts" if format == "acm" else Path(f"{path}.parts")
    # A file that is only compared with the table should not gain a folder of blocks.
    is_compared = format != "acm" and path.exists() and not overwrite
    kept = Checkpoints(folder, scope, format, read_only=is_compared)
    work = partial(_writers.computed_text, format)
    with closing(run_blocks(work, scope, executor, kept, progress)) as blocks:
        _writers.write_blocks(path, format, scope, blocks, overwrite)
    kept.clear()
    return path
