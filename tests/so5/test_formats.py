import re
from pathlib import Path

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from racahpy import so5
from racahpy.so5._tables._scope import Scope

DATA = Path(__file__).parent / "data"
Q = (1, 1, 2)
ACM_FILE = "v2=1/SO5CG_6_1_7/SO5CG_6_1-1-2_7"
TEXT_FORMATS = ["racahpy", "csv", "gammaharmonic"]
FORMATS = [*TEXT_FORMATS, "acm"]


@pytest.fixture(scope="module")
def table():
    return so5.cg_table(Q, 7)


@pytest.fixture(scope="module")
def texts(table, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    found = {name: table.write(folder / name, name).read_text() for name in TEXT_FORMATS}
    return found | {"acm": (table.write(folder, "acm") / ACM_FILE).read_text()}


@pytest.fixture
def read(tmp_path):
    def read(text, name="table", **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return so5.read_table(tmp_path / name, **options)

    return read


def test_look_up(table):
    assert table[(2, 1, 2), (2, 1, 2)] == 0 == table[(1, 1, 2), (2, 1, 2)] + 1
    assert table.get(((8, 1, 2), (7, 1, 2))) is None
    with pytest.raises(KeyError, match="v <= 7"):
        table[(8, 1, 2), (7, 1, 2)]
    with pytest.raises(ValueError, match="no state"):
        table[(2, 1, 3), (3, 1, 3)]
    with pytest.raises(ValueError, match="two labels"):
        table[2, 1, 2]
    assert table.truncated(6, 5) == so5.cg_table(Q, 6, 5)


def test_row_counts_of_the_published_tables():
    for operator, rows in ((Q, 195_364), ((3, 1, 0), 125_426)):
        scope = Scope(operator, 50, 100)
        assert sum(1 for L in range(101) for _ in scope.pairs_by_momentum(L)) == rows


@pytest.mark.parametrize("format", TEXT_FORMATS)
@pytest.mark.parametrize(
    "arguments", [(Q, 8), ((3, 1, 0), 9), ((4, 1, 5), 7), ((6, 2, 6), 7, 8), ((0, 1, 0), 3)]
)
def test_exact_round_trip(arguments, format, tmp_path):
    table = so5.cg_table(*arguments)
    written = table.write(tmp_path / "a", format)
    again = so5.read_table(written)
    assert again == table and repr(again) == repr(table)
    streamed = so5.write_table(*arguments[:2], tmp_path / "b", format, *arguments[2:])
    assert streamed.read_bytes() == written.read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]


@pytest.mark.parametrize("name", ["version-1.txt", "version-1.csv"])
def test_files_of_each_version_stay_readable(name):
    table = so5.read_table(DATA / name)
    assert table == so5.cg_table((2, 1, 4), 6, 6, order="falling") and table.order == "falling"


def test_gammaharmonic_rows(texts):
    rows = [line.split() for line in texts["gammaharmonic"].splitlines()]
    keys = [[int(row[n]) for n in (7, 1, 6, 8, 0, 2)] for row in rows]
    assert keys == sorted(keys) and all(L1 <= L3 for L3, L1, *_ in keys)
    (row,) = (row for row in rows if row[:9] == ["5", "4", "1", "1", "2", "1", "6", "6", "2"])
    exact = so5.clebsch_gordan((5, 1, 4), Q, (6, 2, 6))
    assert (float(row[9]), row[10]) == (float(exact), f"+{exact.signed_square}")


def test_acm_rows_are_those_of_welsh_and_rowe(tmp_path):
    base = so5.write_table((2, 1, 4), 3, tmp_path, "acm")
    assert (base / "v2=2/SO5CG_1_2_3/SO5CG_1_2-1-4_3").read_text().splitlines()[1] == (
        " -6.900656e-01      1    1    2      2    1    4      3    1    4"
    )
    folders = sorted(path.name for path in base.glob("*/*"))
    assert folders == [f"SO5CG_{v1}_2_{v3}" for v1, v3 in ("02", "11", "13", "22", "33")]


def test_acm_folder(table, tmp_path):
    table.write(tmp_path / "a", "acm")
    again = so5.read_table(tmp_path / "a")
    assert again.complete and not again.exact and set(again) == set(table)
    assert all(again[b, a] == pytest.approx(float(table[b, a]), abs=1e-6) for a, b in table)
    assert so5.read_table(again.write(tmp_path / "floats.csv")) == again
    with pytest.raises(ValueError, match="only floats"):
        again.write(tmp_path / "floats.dat")
    so5.write_table((3, 1, 0), 5, tmp_path / "a", "acm")
    with pytest.raises(ValueError, match=r"\(1, 1, 2\), \(3, 1, 0\); choose"):
        so5.read_table(tmp_path / "a")
    assert so5.read_table(tmp_path / "a", Q) == again
    one = so5.read_table(tmp_path / "a" / ACM_FILE)
    assert so5.read_table(one.write(tmp_path / "one.csv")) == one
    assert so5.read_table(one.write(tmp_path / "b", "acm")) == one
    with pytest.raises(KeyError, match="partial"):
        one[(1, 1, 2), (2, 1, 2)]


def test_formats_refuse_what_their_readers_would_misread(tmp_path):
    for format, options in [
        ("acm", {"Lmax": 4}),
        ("acm", {"order": "falling"}),
        ("gammaharmonic", {"order": "falling"}),
        ("xlsx", {}),
    ]:
        with pytest.raises(ValueError, match="(?i)format|ACM"):
            so5.write_table(Q, 4, tmp_path / "a", format, **options)
    assert not list(tmp_path.iterdir())


SAVED_AS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "byte-order mark": lambda text: "\ufeff" + text,
    "utf-16": lambda text: text.encode("utf-16"),
    "tabs": lambda text: re.sub("[ ,]+", "\t", text),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n  \n"),
    "no last newline": str.rstrip,
    "title": lambda text: ("2009 Kopplung für SO(5)\nv1 L1 a1\n" + text).encode("cp1252"),
    "comments": lambda text: "! a\n" + text.replace("\n", "\n# b\n"),
    "fortran": lambda text: re.sub(r"e([-+])", r"D\1", text),
    "unicode minus": lambda text: text.replace("-", "\u2212"),
}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("way", SAVED_AS)
def test_files_as_people_save_them(texts, read, format, way):
    assert read(SAVED_AS[way](texts[format])) == read(texts[format])


def test_csv_from_spreadsheets(table, texts, read):
    text = texts["csv"]
    assert read("sep=;\n" + text.replace(",", ";").replace(".", ",") + ";;;\n") == table
    rows = [line.split(",") for line in text.splitlines()]
    quoted = (",".join(f'"{cell.replace(".", ",")}"' for cell in row[::-1]) for row in rows)
    assert read("\n".join(quoted)) == table
    floats = read("\n".join(",".join(row[:10]) for row in rows))
    assert dict(floats) == {pair: float(value) for pair, value in table.items()}
    with pytest.raises(ValueError, match="line 2: .*decimal comma"):
        read(text.replace(".", ","))


def test_either_meaning_of_the_float_in_gammaharmonic_files(table, texts, read):
    rows = [line.split() for line in texts["gammaharmonic"].splitlines()]
    for row in rows:
        x = float(row[9])
        row[9:] = f"{x * abs(x):.6g}", row[10].removesuffix("/1").lstrip("+")
    assert read("\n".join(map(" ".join, rows))) == table


@pytest.mark.parametrize("format", FORMATS)
def test_a_file_cut_within_a_line_is_refused(texts, read, format):
    lines = texts[format].splitlines(keepends=True)
    for number in (len(lines) // 2, len(lines)):
        line = lines[number - 1]
        for end in range(len(line) - len(line.lstrip()) + 1, len(line) - 1):
            if line[end:] == "/1\n":  # 1/1 cut to 1 has lost nothing
                continue
            with pytest.raises(ValueError, match=f"line {number}:"):
                read("".join(lines[: number - 1]) + line[:end])


@pytest.mark.parametrize("format", FORMATS)
def test_missing_and_repeated_rows_are_refused(texts, read, format):
    lines = texts[format].splitlines(keepends=True)
    with pytest.raises(ValueError, match="line 20: .*(too early|cut short)"):
        read("".join(lines[:20]))
    with pytest.raises(ValueError, match=r"line \d+: .*(gap|due here|checksum)"):
        read("".join(lines[:19] + lines[20:]))
    with pytest.raises(ValueError, match="line 21: .*on line 20"):
        read("".join(lines[:20] + lines[19:]))
    if format != "racahpy":
        assert not read("".join(lines[:19] + lines[20:]), partial=True).complete


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: .*without a whole row"),
        ("\x00\x01\x02" * 50, "without a whole row"),
        ("0 0 1 1 2 1 1 2 1 -1.0 +1/1", "line 1: .*does not agree"),
        ("0 0 1 1 2 1 1 2 1 1.0 1/0", "line 1: .*not a signed square"),
        ("0 0 1 1 2 1 1 2 2 1.0 1", "line 1: there is no state"),
        ("0 0 1 1 2 1 2 2 1 1.0 1", "line 1: .*cannot couple"),
        ("0 0 1 1 2 1 1 2 1 1. 1\n0 0 1 2 2 1 2 2 1 1. 1", "line 2: the operator"),
        ("1 2 1 1 2 1 2 2 1 -1. -1\n2 2 1 1 2 1 1 2 1 1. 1", "line 2: .*contradicts line 1"),
        ("999999999 0 1 3 0 1 999999996 0 1 1. 1", "line 1: .*RACAHPY_MAX_SENIORITY"),
        ("2.5 0 1 0 1 1 2 1 1 2", "line 1: .*larger than 1"),
        ("racahpy SO(5) table 2", "line 1: .*version 2"),
        ("v1,v3,coefficient", "line 1: .*lacks the columns alpha1"),
    ],
)
def test_inconsistent_files_are_explained(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_the_name_of_a_gammaharmonic_file_gives_its_range(table, texts, read):
    assert read(texts["gammaharmonic"], "basis-7-14-cg-2-1.dat") == table
    cut = "".join(texts["gammaharmonic"].splitlines(keepends=True)[:-1])
    with pytest.raises(ValueError, match="too early"):
        read(cut, "basis-7-14-cg-2-1.dat")


@pytest.mark.parametrize("format", TEXT_FORMATS)
def test_numbers_longer_than_python_converts(format, tmp_path):
    square = fmpq(-(10**5000), 3 * 10**5000 + 1)
    table = so5.CGTable(Scope(Q, 1, 2), {((0, 1, 0), Q): square})
    assert so5.read_table(table.write(tmp_path / "a", format)) == table


JUNK = [
    "",
    "0",
    "-1",
    "7",
    "1e999",
    "nan",
    "inf",
    "9" * 30,
    "1/0",
    "-",
    ",",
    ";",
    '"',
    "\n",
    "\0",
    "é",
    " ",
    ".",
]


@pytest.mark.parametrize("format", FORMATS)
def test_a_damaged_file_is_refused_or_read_right(texts, read, format):
    good, outcomes = read(texts[format]), set()

    def floats(table):  # a CSV file whose exact column has lost its name still has these
        return {pair: float(table[pair]) for pair in table}

    @settings(max_examples=150)
    @given(st.randoms(use_true_random=True))
    def check(rng):
        pieces = re.findall(r"[\w.]+|.", texts[format], re.S)
        for _ in range(rng.choice([1, 1, 3])):
            place = rng.randrange(rng.choice([len(pieces), min(len(pieces), 80)]))
            pieces[place : place + rng.choice([0, 1, 1, 5])] = [rng.choice(JUNK)]
        try:
            table = read("".join(pieces))
        except ValueError as error:
            assert "table" in str(error)
            outcomes.add("refused")
        else:
            # An ACM file holds each number once, so a wrong one cannot be noticed.
            assert format == "acm" or floats(table) == pytest.approx(floats(good), abs=1e-15)

    check()
    assert outcomes
