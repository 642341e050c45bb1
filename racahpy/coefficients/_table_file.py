"""The file of a Clebsch-Gordan table: a NumPy archive, laid out as docs/numbers.md describes."""

from __future__ import annotations

import os
import uuid
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from racahpy.coefficients._halves import is_projection
from racahpy.coefficients._sectors import Sector, side
from racahpy.coefficients._sizes import check_memory

_FORMAT, _VERSION = "racahpy.cg_table", 1
# A broken offset makes zipfile seek out of the file, and a broken flag makes it ask for a password.
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, ValueError, MemoryError, OSError, RuntimeError
_CHUNK = 2**16
_INT_BYTES = 36  # what a Python int in an array takes beyond its digits


def write(path: str | os.PathLike[str], sectors: Sequence[Sector], values: Any) -> None:
    arrays: dict[str, Any] = {"format": _FORMAT, "version": _VERSION}
    arrays["sectors"] = np.array(sectors, dtype=np.int64).reshape(-1, 3)
    if values.dtype == object:
        lengths = np.fromiter((g.bit_length() // 8 + 1 for g in values), np.uint32, len(values))
        digits = bytearray()
        for g in values:
            digits += g.to_bytes(g.bit_length() // 8 + 1, "little", signed=True)
        arrays["lengths"] = lengths.astype(np.min_scalar_type(lengths.max(initial=0)))
        arrays["digits"] = np.frombuffer(digits, dtype=np.uint8)
    else:
        arrays["values"] = values
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            np.savez(file, **arrays)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from error
    finally:
        draft.unlink(missing_ok=True)


def read(path: str | os.PathLike[str]) -> tuple[list[Sector], Any]:
    """The sectors and the entries in a file."""
    arrays = _arrays(path)
    if str(arrays.get("format")) != _FORMAT:
        raise ValueError(f"{path} is not a table that CGTable.save wrote")
    if (version := str(arrays.get("version"))) != str(_VERSION):
        raise ValueError(
            f"{path} has format version {version}, and this racahpy reads version {_VERSION}; "
            "upgrade racahpy"
        )
    sectors = [tuple(row) for row in _array(path, arrays, "sectors", "i", (None, 3)).tolist()]
    if len(set(sectors)) < len(sectors) or not all(
        0 <= j2 <= j1 and is_projection(j1 + j2, m) for j1, j2, m in sectors
    ):
        raise ValueError(f"{path} is damaged: its sectors are repeated or not allowed")
    count = sum(side(*sector) ** 2 for sector in sectors)
    if "values" in arrays:
        return sectors, _array(path, arrays, "values", "f", (count,)).astype(float, copy=False)
    lengths = _array(path, arrays, "lengths", "u", (count,))
    digits = _array(path, arrays, "digits", "u", (int(lengths.sum(dtype=np.uint64)),))
    check_memory(_INT_BYTES * count + 2 * len(digits), f"the table in {path}")
    values, offset = np.empty(count, dtype=object), 0
    for start in range(0, count, _CHUNK):
        ends = np.cumsum(lengths[start : start + _CHUNK], dtype=np.int64).tolist()
        data = digits[offset : offset + ends[-1]].tobytes()
        values[start : start + _CHUNK] = [
            int.from_bytes(data[low:high], "little", signed=True)
            for low, high in zip([0, *ends], ends)
        ]
        offset += ends[-1]
    return sectors, values


def _arrays(path: str | os.PathLike[str]) -> dict[str, Any]:
    with Path(path).expanduser().open("rb") as file:
        if file.read(2) != b"PK":
            raise ValueError(f"{path} is not a table that CGTable.save wrote")
        try:
            archive = zipfile.ZipFile(file)
        except _DAMAGE:
            raise ValueError(f"{path} is damaged or was cut short") from None
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        check_memory(sum(member.file_size for member in members), f"the table in {path}")
        try:
            return {
                member.filename.removesuffix(".npy"): np.lib.format.read_array(archive.open(member))
                for member in members
            }
        except _DAMAGE as error:
            raise ValueError(f"{path} is damaged: {error}") from None


def _array(
    path: Any, arrays: dict[str, Any], name: str, kind: str, shape: tuple[int | None, ...]
) -> Any:
    """The named array, if it is of this kind and shape. None stands for any length."""
    array = arrays.get(name)
    if (
        array is None
        or array.dtype.kind != kind
        or array.ndim != len(shape)
        or any(wanted not in (None, size) for wanted, size in zip(shape, array.shape))
        or (name == "digits" and array.itemsize != 1)
    ):
        raise ValueError(f"{path} is damaged: its array '{name}' is missing or does not fit")
    return array
