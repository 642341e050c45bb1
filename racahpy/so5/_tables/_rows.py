"""The lines of a table file, in any of the four formats, as rows that know their line numbers."""

from __future__ import annotations

import codecs
import csv
import io
import math
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from flint import fmpq, fmpz

from racahpy.so5._coupling import root
from racahpy.so5._labels import Label, as_label, as_order, can_couple
from racahpy.so5._sizes import SENIORITY
from racahpy.so5._tables._scope import Pair, Value, Values
from racahpy.so5._tables._writers import LABEL_COLUMNS, SIGNATURE, VERSION

_COMMENT = re.compile(r"[#!%]|//|\(\*")
_NUMBERS = re.compile(r"[-+.\d][-+./\deEdD*^`,\s]*")
_WHOLE = re.compile(r"\+?(\d{1,9})(?:[.,]0*)?")
_DECIMAL = re.compile(r"([-+]?(?=\.?\d)\d*(?:\.(\d*))?)(?:(?:[eEdD]|\*\^|(?=[-+]))([-+]?\d{1,4}))?")
_FRACTION = re.compile(r"([-+]?)([0-9]+)(?:/([0-9]+))?")
_LOOKALIKES = str.maketrans({"\u2212": "-", "\u2013": "-", "\ufeff": None, "\x1a": None})
_COLUMN_NAMES = {"x": "coefficient", "value": "coefficient"} | {
    f"{short}{i}": f"alpha{i}" for short in "aα" for i in "123"
}


@dataclass
class Sheet:
    """What one file says. Pairs are as written, in either order of v1 and v3."""

    path: Path
    format: str = ""
    operator: Label | None = None
    # What the file claims, where it does: order, vmax, lmax, version.
    claims: dict[str, str] = field(default_factory=dict)
    values: Values = field(default_factory=dict)
    line_of: dict[Pair, int] = field(default_factory=dict)
    line: int = 0
    _labels: dict[tuple[str, ...], Label] = field(default_factory=dict)

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Put the file and its current line in front of any complaint."""
        try:
            yield
        except (ValueError, csv.Error) as error:
            kind = type(error) if isinstance(error, ValueError) else ValueError
            raise kind(f"{self.path}, line {max(self.line, 1)}: {error}") from None

    def label(self, *words: str) -> Label:
        if (label := self._labels.get(words)) is None:
            v, alpha, L = map(whole_number, words)
            SENIORITY.check(v, "the seniority")
            label = self._labels[words] = as_label((v, alpha, L))
        return label

    def add(self, first: Label, operator: Label, third: Label, value: Value) -> None:
        self.operator = self.operator or operator
        if operator != self.operator:
            raise ValueError(f"the operator is {operator}, but {self.operator} in the rows above")
        if not can_couple(first, operator, third):
            raise ValueError(f"{first} and {operator} cannot couple to {third}")
        if abs(value) > (1 + 1e-6 if isinstance(value, float) else 1):
            raise ValueError("the value is larger than 1, which no coefficient is")
        pair = first, third
        if pair in self.values:
            raise ValueError(f"{first}, {third} already has a row, on line {self.line_of[pair]}")
        if self.values and type(value) is not type(next(iter(self.values.values()))):
            raise ValueError("some rows have an exact value and others have none")
        self.values[pair], self.line_of[pair] = value, self.line

    def claim(self, name: str, text: str) -> None:
        if (known := self.claims.get(name)) == text:
            return
        if known is not None:
            raise ValueError(f"{name} is {_shown(text)}, but {_shown(known)} above")
        if name == "order":
            as_order(text)
        elif name == "version" and whole_number(text) != VERSION:
            raise ValueError(
                f"the format has version {text}, and this racahpy reads only {VERSION}; upgrade it"
            )
        elif text != "partial":
            SENIORITY.check(whole_number(text) // (2 if name == "lmax" else 1), "the seniority")
        self.claims[name] = text


def _shown(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def whole_number(text: str) -> int:
    if not (match := _WHOLE.fullmatch(text)):
        raise ValueError(f"{_shown(text)} is not a whole number")
    return int(match[1])


def _decimal(text: str) -> tuple[float, float]:
    """The number, and the worth of its last digit."""
    match = _DECIMAL.fullmatch(text.replace(",", "."))
    if not match or not math.isfinite(number := float(f"{match[1]}e{match[3] or 0}")):
        raise ValueError(f"{_shown(text)} is not a decimal number")
    return number, float(f"1e{int(match[3] or 0) - len(match[2] or '')}")


def _signed_square(text: str) -> fmpq:
    match = _FRACTION.fullmatch(text)
    if not match or not (bottom := fmpz(match[3] or "1")):
        raise ValueError(f"{_shown(text)} is not a signed square such as -10/21")
    return fmpq(-fmpz(match[2]) if match[1] == "-" else fmpz(match[2]), bottom)


def _checked_square(decimal: str, exact: str, *, may_be_squared: bool) -> fmpq:
    square = _signed_square(exact)
    if abs(square) > 1:
        raise ValueError(f"the signed square {_shown(exact)} is larger than 1; is it cut short?")
    (number, last_digit), value = _decimal(decimal), float(root(square))
    tolerance = min(last_digit, 0.006) + 1e-6 * abs(number)
    readings = (value, value * abs(value)) if may_be_squared else (value,)
    if all(abs(number - reading) > tolerance for reading in readings):
        raise ValueError(
            f"the decimal {_shown(decimal)} does not agree with the signed square {_shown(exact)}; "
            "the line is cut short or altered"
        )
    return square


def _lines(sheet: Sheet, file: io.BufferedReader) -> Iterator[str]:
    """The lines that hold anything but a comment, without their margins."""
    start = file.peek(4)[:4]
    if start in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        encoding = "utf-32"
    else:
        encoding = "utf-16" if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8"
    # Only titles and comments can be in some older encoding, and those are skipped.
    with io.TextIOWrapper(file, encoding, errors="replace") as text:
        for sheet.line, line in enumerate(text, 1):
            if not line.isascii() or "\x1a" in line:
                line = line.translate(_LOOKALIKES)
            bare = line.strip().strip(',;"\t ')
            if bare and not _COMMENT.match(bare):
                yield line.rstrip("\n")


def _words(line: str) -> list[str]:
    return _COMMENT.split(line, maxsplit=1)[0].split()


def _cells(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _csv_header(line: str) -> tuple[str, dict[str, int]] | None:
    for delimiter in ",;\t|":
        names = [re.sub(r"[\W_]", "", cell.lower()) for cell in _cells(line, delimiter)]
        names = [_COLUMN_NAMES.get(name, name) for name in names]
        columns = {name: place for place, name in enumerate(names) if name}
        if {"v1", "v3"} <= columns.keys() and {"coefficient", "signedsquare"} & columns.keys():
            if lacking := [name for name in LABEL_COLUMNS if name.lower() not in columns]:
                raise ValueError(f"the header lacks the columns {', '.join(lacking)}")
            return delimiter, columns
    return None


def _read_csv(sheet: Sheet, lines: Iterator[str], delimiter: str, columns: dict[str, int]) -> None:
    places = [columns[name.lower()] for name in LABEL_COLUMNS]
    claimed = [
        (name, columns[name]) for name in ("version", "order", "vmax", "lmax") if name in columns
    ]
    decimal_at, exact_at = columns.get("coefficient"), columns.get("signedsquare")
    width = max(columns.values()) + 1
    for line in lines:
        cells = _cells(line, delimiter)
        if len(cells) < width or any(cells[width:]):
            advice = "; a decimal comma needs quotes or semicolons" * (len(cells) > width)
            raise ValueError(f"the row has {len(cells)} columns, and the header {width}{advice}")
        for name, place in claimed:
            sheet.claim(name, cells[place].lower())
        decimal, exact = ("" if at is None else cells[at] for at in (decimal_at, exact_at))
        if decimal and exact:
            value = _checked_square(decimal, exact, may_be_squared=False)
        else:
            value = _signed_square(exact) if exact else _decimal(decimal)[0]
        words = [cells[place] for place in places]
        sheet.add(sheet.label(*words[:3]), sheet.label(*words[3:6]), sheet.label(*words[6:]), value)


def _row(line: str, width: int) -> list[str]:
    if len(words := _words(line)) != width:
        raise ValueError(f"the row has {len(words)} columns instead of {width}: {_shown(line)}")
    return words


def _read_gammaharmonic(sheet: Sheet, lines: Iterator[str]) -> None:
    for line in lines:
        v1, L1, a1, v2, L2, a2, v3, L3, a3, decimal, exact = _row(line, 11)
        labels = sheet.label(v1, a1, L1), sheet.label(v2, a2, L2), sheet.label(v3, a3, L3)
        sheet.add(*labels, _checked_square(decimal, exact, may_be_squared=True))


def _read_acm(sheet: Sheet, lines: Iterator[str]) -> None:
    for line in lines:
        decimal, *words = _row(line, 10)
        labels = sheet.label(*words[:3]), sheet.label(*words[3:6]), sheet.label(*words[6:])
        sheet.add(*labels, _decimal(decimal)[0])


def _read_racahpy(sheet: Sheet, lines: Iterator[str]) -> None:
    checksum = 0
    for line in lines:
        words = _words(line)
        if words[0] == "end":
            if words[1:] != [str(len(sheet.values)), f"{checksum:08x}"]:
                raise ValueError(
                    f"the count or checksum does not match the {len(sheet.values)} rows above; "
                    "the file is damaged or has been edited"
                )
            if next(lines, None) is not None:
                raise ValueError("there is more text after the line that ends the table")
            return
        checksum = zlib.crc32(f"{' '.join(words)}\n".encode(), checksum)
        if words[0] == "racahpy":
            sheet.claim("version", _row(line, 4)[3])
        elif words[0] == "operator":
            sheet.operator = sheet.label(*_row(line, 4)[1:])
        elif words[0] in ("vmax", "Lmax", "order"):
            sheet.claim(words[0].lower(), _row(line, 2)[1])
        elif sheet.operator is None:
            raise ValueError("the line that names the operator is missing")
        else:
            *words, exact = words if len(words) == 7 else _row(line, 7)
            first, third = sheet.label(*words[:3]), sheet.label(*words[3:])
            sheet.add(first, sheet.operator, third, _signed_square(exact))
    raise ValueError("the file is cut short: the line that ends the table is missing")


def read_sheet(path: Path) -> Sheet:
    """Read a file in whichever format it has. All that precedes the table is taken as a title."""
    sheet = Sheet(path)
    with path.open("rb") as file, sheet.locating():
        lines = _lines(sheet, file)
        for line in lines:
            words = _words(line)
            if words[:-1] == SIGNATURE.split():
                sheet.format = "racahpy"
                _read_racahpy(sheet, chain([line], lines))
            elif len(words) >= 10 and _NUMBERS.fullmatch(" ".join(words)):
                is_acm = len(words) == 10 and words[9].isdigit()
                sheet.format = "acm" if is_acm else "gammaharmonic"
                (_read_acm if is_acm else _read_gammaharmonic)(sheet, chain([line], lines))
            elif header := _csv_header(line):
                sheet.format = "csv"
                _read_csv(sheet, lines, *header)
    return sheet
