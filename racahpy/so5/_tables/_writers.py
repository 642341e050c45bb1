"""The four formats as text. Each block of L is written alone, so no table need fit in memory."""

from __future__ import annotations

import os
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from racahpy.so5._coupling import root
from racahpy.so5._tables._files import check_same, check_target, make_folder, write_whole
from racahpy.so5._tables._scope import Pair, Scope, Value, Values, compute_block, look_up

FORMATS = ("racahpy", "csv", "gammaharmonic", "acm")
VERSION = 1
SIGNATURE = "racahpy SO(5) table"
LABEL_COLUMNS = ("v1", "alpha1", "L1", "v2", "alpha2", "L2", "v3", "alpha3", "L3")
_CSV_COLUMNS = (*LABEL_COLUMNS, "coefficient", "signed_square", "order", "vmax", "Lmax", "version")
_ALIASES = {"exact": "racahpy", "native": "racahpy"}
_SUFFIXES = {".csv": "csv", ".dat": "gammaharmonic"}


def as_format(format: Any, path: Path) -> str:
    if format is None:
        return _SUFFIXES.get(path.suffix.lower(), "racahpy")
    name = str(format).lower().replace("-", "").replace("_", "")
    if (name := _ALIASES.get(name, name)) not in FORMATS:
        raise ValueError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
    return name


def as_path(path: Any) -> Path:
    if not os.fspath(path):
        raise ValueError("the path is empty")
    return Path(os.fsdecode(path)).expanduser()


def check_fits(format: str, scope: Scope) -> None:
    """Refuse a table that the programs which read this format would misread."""
    if format in ("acm", "gammaharmonic") and scope.order != "rising":
        raise ValueError(
            f"the {format} format implies the rising order and cannot record another; "
            "write the format racahpy or csv"
        )
    if format == "acm" and not scope.operator[0]:
        raise ValueError("the ACM database has no files for v2 = 0, where every coefficient is 1")
    if format == "acm" and scope.Lmax < 2 * scope.vmax:
        raise ValueError(
            "ACM programs assign labels by position, so their files need every L; leave Lmax out"
        )


def as_float(value: Value) -> float:
    return value if isinstance(value, float) else float(root(value))


def row_order(pair: Pair) -> tuple[int, int, Pair]:
    """The place of a row within a block of CSV or of our own format."""
    return pair[0][2], pair[1][2], pair


def _in_block_order(values: Values) -> Iterator[tuple[Pair, Value]]:
    return ((pair, values[pair]) for pair in sorted(values, key=row_order))


def _racahpy_rows(scope: Scope, L: int, values: Values, is_complete: bool) -> Iterator[str]:
    for ((v1, a1, L1), (v3, a3, L3)), square in _in_block_order(values):
        yield f"{v1} {a1} {L1} {v3} {a3} {L3} {square}\n"


def _csv_rows(scope: Scope, L: int, values: Values, is_complete: bool) -> Iterator[str]:
    operator = ",".join(map(str, scope.operator))
    reach = f"{scope.vmax},{scope.Lmax}" if is_complete else "partial,partial"
    for ((v1, a1, L1), (v3, a3, L3)), value in _in_block_order(values):
        square = "" if isinstance(value, float) else value
        yield (
            f"{v1},{a1},{L1},{operator},{v3},{a3},{L3},{as_float(value)!r},{square},"
            f"{scope.order},{reach},{VERSION}\n"
        )


def _gammaharmonic_rows(scope: Scope, L: int, values: Values, is_complete: bool) -> Iterator[str]:
    v2, a2, L2 = scope.operator
    for pair in scope.pairs_by_momentum(L):
        if (square := look_up(values, pair, L2)) is not None:
            (v1, a1, L1), (v3, a3, L3) = pair
            yield (
                f"{v1} {L1} {a1} {v2} {L2} {a2} {v3} {L3} {a3} "
                f"{as_float(square):+.16e} {'+' * (square >= 0)}{square.p}/{square.q}\n"
            )


def _acm_rows(scope: Scope, L: int, values: Values, is_complete: bool) -> Iterator[str]:
    for (first, third), value in values.items():
        labels = "".join(f"  {v:5d}{a:5d}{J:5d}" for v, a, J in (first, scope.operator, third))
        yield f" {as_float(value) + 0.0:+.6e}{labels}\n"


_ROWS = {
    "racahpy": _racahpy_rows,
    "csv": _csv_rows,
    "gammaharmonic": _gammaharmonic_rows,
    "acm": _acm_rows,
}


def block_text(format: str, scope: Scope, L: int, values: Values, is_complete: bool) -> bytes:
    return "".join(_ROWS[format](scope, L, values, is_complete)).encode()


def computed_text(format: str, scope: Scope, L: int) -> bytes:
    return block_text(format, scope, L, compute_block(scope, L), True)


def file_chunks(format: str, scope: Scope, blocks: Iterable[bytes]) -> Iterator[bytes]:
    """The blocks, between the first and last lines of a format that is one file."""
    if format == "csv":
        yield f"{','.join(_CSV_COLUMNS)}\n".encode()
    if format != "racahpy":
        yield from blocks
        return
    header = (
        f"{SIGNATURE} {VERSION}\noperator {' '.join(map(str, scope.operator))}\n"
        f"vmax {scope.vmax}\nLmax {scope.Lmax}\norder {scope.order}\n"
    ).encode()
    yield header + b"# v1 alpha1 L1 v3 alpha3 L3 signed_square\n"
    rows, checksum = 0, zlib.crc32(header)
    for block in blocks:
        rows, checksum = rows + block.count(b"\n"), zlib.crc32(block, checksum)
        yield block
    yield f"end {rows} {checksum:08x}\n".encode()


def _acm_files(scope: Scope, blocks: Iterable[bytes], is_complete: bool) -> dict[Path, bytes]:
    """The contents of each file, by its path below the base folder."""
    found: dict[tuple[int, int], list[bytes]] = defaultdict(list)
    for block in blocks:
        for line in block.splitlines(keepends=True):
            words = line.split()
            found[int(words[1]), int(words[7])].append(line)

    def place(line: bytes) -> list[int]:
        words = line.split()
        return [int(words[column]) for column in (3, 2, 9, 8)]

    v2, alpha2, L2 = scope.operator
    files = {}
    for v1, v3 in list(scope.seniority_pairs() if is_complete else found):
        lines = sorted(found.pop((v1, v3), ()), key=place)
        if not is_complete and len(lines) != sum(1 for _ in scope.pairs_by_seniority(v1, v3)):
            raise ValueError(f"the table lacks rows of v1 = {v1}, v3 = {v3}, which ACM files need")
        name = f"SO5CG_{v1}_{v2}-{alpha2}-{L2}_{v3}"
        files[Path(f"v2={v2}", f"SO5CG_{v1}_{v2}_{v3}", name)] = b"".join(lines)
    return files


def write_blocks(
    path: Path,
    format: str,
    scope: Scope,
    blocks: Iterable[bytes],
    overwrite: bool,
    is_complete: bool = True,
) -> None:
    if format != "acm":
        write_whole(path, file_chunks(format, scope, blocks), overwrite)
        return
    make_folder(path)
    files = {path / name: text for name, text in _acm_files(scope, blocks, is_complete).items()}
    for target, text in files.items():  # find a conflict before the first file is written
        check_target(target)
        if target.exists() and not overwrite:
            check_same(target, [text])
    for target, text in files.items():
        write_whole(target, [text], overwrite)
