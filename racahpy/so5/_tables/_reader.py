"""Tables from files: is everything there, and does it agree with itself?"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from racahpy.so5._labels import Label, as_label
from racahpy.so5._tables._rows import Sheet, read_sheet, whole_number
from racahpy.so5._tables._scope import Pair, Scope, Value, Values, exchanged
from racahpy.so5._tables._table import CGTable
from racahpy.so5._tables._writers import as_path, row_order

_ACM_NAME = re.compile(r"SO5CG_(\d+)_(\d+)-(\d+)-(\d+)_(\d+)")
_GAMMAHARMONIC_NAME = re.compile(r"basis-(\d+)-(\d+)-cg-\d+-\d+\.dat")
_EXCERPT = "to read an excerpt pass partial=True"


def _agree(first: Value, second: Value) -> bool:
    if isinstance(first, float):
        return math.isclose(first, second, rel_tol=1e-5, abs_tol=1e-6)
    return first == second


def _stored(sheet: Sheet, L2: int) -> Values:
    """The rows with v1 <= v3. Two that mirror each other must agree."""
    values = {}
    for pair, value in sheet.values.items():
        first, third = pair
        mirror = third, first
        if first[0] <= third[0]:
            values[pair] = value
        if first[0] >= third[0]:
            image = exchanged(value, pair, L2)
            values[mirror] = sheet.values.get(mirror, image)
            if not _agree(values[mirror], image):
                earlier, sheet.line = sorted((sheet.line_of[pair], sheet.line_of[mirror]))
                raise ValueError(
                    f"this row contradicts line {earlier}, which has the same labels exchanged"
                )
    return values


def _scope(sheet: Sheet, operator: Label) -> Scope:
    """How far the table reaches, by its own word, by its name, or else by its rows."""
    labels = {label for pair in sheet.values for label in pair} or {(0, 1, 0)}
    seen = {"vmax": max(v for v, _, _ in labels), "lmax": max(L for _, _, L in labels)}
    if sheet.format == "gammaharmonic" and (name := _GAMMAHARMONIC_NAME.fullmatch(sheet.path.name)):
        sheet.claim("vmax", name[1])
        sheet.claim("lmax", name[2])
    texts = {name: sheet.claims.get(name, "partial") for name in seen}
    vmax, Lmax = (seen[name] if x == "partial" else whole_number(x) for name, x in texts.items())
    for (first, third), line in sheet.line_of.items():
        if max(first[0], third[0]) > vmax or max(first[2], third[2]) > Lmax:
            sheet.line = line
            raise ValueError(f"the row is outside the stated range, v <= {vmax} and L <= {Lmax}")
    scope = Scope(operator, vmax, min(Lmax, 2 * vmax), sheet.claims.get("order", "rising"))
    # The highest L of a table need have no rows.
    widest = scope._replace(Lmax=2 * vmax)
    enough = 2 * len(sheet.values)
    if texts["lmax"] == "partial" and (
        sheet.format == "acm" or scope.size(enough) == widest.size(enough)
    ):
        return widest
    return scope


def _check_present(sheet: Sheet, expected: Iterable[Pair], present: Values) -> None:
    """Name the first row that is missing, at the line of the row that should precede it."""
    end, line = max(sheet.line_of.values(), default=sheet.line), 0
    for pair in expected:
        if pair not in present:
            sheet.line = line or min(sheet.line_of.values(), default=end)
            where = "the file ends too early" if sheet.line == end else "the table has a gap"
            raise ValueError(f"{where}: the row of {pair[0]}, {pair[1]} is missing; {_EXCERPT}")
        line = sheet.line_of.get(pair, line)


def _check_acm(sheet: Sheet, scope: Scope) -> None:
    """An ACM file has every row of its two seniorities, in the order on which its readers rely."""
    (v1, _, _), (v3, _, _) = next(iter(sheet.values))
    name = _ACM_NAME.fullmatch(sheet.path.name)
    if name and tuple(map(int, name.groups())) != (v1, *scope.operator, v3):
        sheet.line = min(sheet.line_of.values())
        raise ValueError("the labels of the row are not those in the name of the file")
    for pair, wanted in zip_longest(sheet.values, scope.pairs_by_seniority(v1, v3)):
        if pair is None:
            _check_present(sheet, scope.pairs_by_seniority(v1, v3), sheet.values)
        if pair != wanted:
            sheet.line = sheet.line_of[pair]
            due = f"the row of {wanted[0]}, {wanted[1]}" if wanted else "the end of the file"
            raise ValueError(f"{due} is due here; {_EXCERPT}")


def _in_csv_order(scope: Scope) -> Iterator[Pair]:
    for L in range(scope.Lmax + 1):
        pairs = {(a, b) for pair in scope.pairs_by_momentum(L) for a, b in (pair, pair[::-1])}
        yield from sorted((pair for pair in pairs if pair[0][0] <= pair[1][0]), key=row_order)


def _check_complete(sheet: Sheet, scope: Scope, values: Values) -> None:
    if sheet.format == "acm":
        _check_acm(sheet, scope)
    elif sheet.format == "gammaharmonic":
        expected = (pair for L in range(scope.Lmax + 1) for pair in scope.pairs_by_momentum(L))
        _check_present(sheet, expected, sheet.values)
    elif sheet.format == "csv" and sheet.claims.get("vmax") != "partial":
        _check_present(sheet, _in_csv_order(scope), values)


def _read_file(path: Path, partial: bool) -> CGTable:
    sheet = read_sheet(path)
    with sheet.locating():
        if sheet.operator is None:
            return _without_rows(sheet)
        scope = _scope(sheet, sheet.operator)
        values = _stored(sheet, sheet.operator[2])
        if not partial:
            _check_complete(sheet, scope, values)
    return CGTable(scope, values, exact=not isinstance(next(iter(values.values()), None), float))


def _without_rows(sheet: Sheet) -> CGTable:
    """The table of an ACM file that is rightly empty."""
    if name := _ACM_NAME.fullmatch(sheet.path.name):
        v1, v2, alpha2, L2, v3 = name.groups()
        sheet.claim("vmax", v3)
        scope = Scope(sheet.label(v2, alpha2, L2), int(v3), 2 * int(v3))
        if not any(scope.pairs_by_seniority(int(v1), int(v3))):
            return CGTable(scope, {}, exact=False)
    raise ValueError(
        "the file ends without a whole row of a table; a GammaHarmonic row has 11 columns, "
        "an ACM row has 10, and CSV needs a header that names its columns"
    )


def _read_folder(folder: Path, operator: Label | None, partial: bool) -> CGTable:
    files: dict[tuple[int, ...], list[Path]] = {}
    for path in sorted(folder.rglob("SO5CG_*")):
        if (name := _ACM_NAME.fullmatch(path.name)) and path.is_file():
            files.setdefault(tuple(map(int, name.groups()[1:4])), []).append(path)
    if not files:
        raise ValueError(f"{folder} is a folder with no file of the ACM database in it")
    if operator not in files and (operator or len(files) > 1):
        known = ", ".join(map(str, sorted(files)))
        raise ValueError(f"{folder} holds the operators {known}; choose one with operator=")
    tables = [_read_file(path, partial) for path in files[operator or next(iter(files))]]
    values: Values = {}
    for table in tables:
        for pair, value in table._values.items():
            if not _agree(values.setdefault(pair, value), value):
                raise ValueError(f"two files in {folder} disagree about {pair[0]}, {pair[1]}")
    return CGTable(max(table._scope for table in tables), values, exact=False)


def read_table(path: Any, operator: Any = None, *, partial: bool = False) -> CGTable:
    """Read a table in any format that ``CGTable.write`` writes; the contents tell which.

    The path may also be a folder of the ACM database, with ``operator`` chosen if it has several.
    A file that is cut short or contradicts itself raises a ValueError that gives the line.
    ``partial=True`` accepts a file from which rows have been left out.

    >>> import tempfile
    >>> from racahpy import so5
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     base = so5.cg_table((1, 1, 2), 3).write(folder, "acm")
    ...     table = so5.read_table(base / "v2=1/SO5CG_2_1_3/SO5CG_2_1-1-2_3")
    >>> table[(2, 1, 4), (3, 1, 4)]
    -0.6900656
    """
    path, operator = as_path(path), None if operator is None else as_label(operator)
    table = _read_folder(path, operator, partial) if path.is_dir() else _read_file(path, partial)
    if operator not in (None, table.operator):
        raise ValueError(f"{path} holds the operator {table.operator}, not {operator}")
    return table
