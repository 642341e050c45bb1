"""Saving and loading tables."""

import errno
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from racahpy.coefficients import cg_blocks, cg_table, clebsch_gordan, load_cg_table

DATA = Path(__file__).parent / "data"


@pytest.mark.parametrize(
    "table",
    [
        cg_table(2.5),
        cg_table(21, m3=0),
        cg_table(4, exact=False),
        cg_table(1, m3=7),
        list(cg_blocks(60, m3=-3, size=1))[-1],
    ],
    ids=repr,
)
def test_a_table_comes_back_as_it_was_saved(table, tmp_path):
    table.save(tmp_path / "table")
    loaded = load_cg_table(str(tmp_path / "table"))
    assert loaded.exact == table.exact
    assert np.array_equal(loaded.labels(), table.labels())
    assert loaded.to_array().tolist() == table.to_array().tolist()
    assert [path.name for path in tmp_path.iterdir()] == ["table"]


def test_files_of_version_1():
    exact, floats = (load_cg_table(DATA / f"cg-v1-{kind}.npz") for kind in ("exact", "floats"))
    assert len(exact) == len(floats) == len(cg_table(1.5))
    for labels in exact:
        assert exact[labels] == clebsch_gordan(*labels)
        assert floats[labels] == pytest.approx(float(exact[labels]), abs=1e-15)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "format version 2"),
        ({"format": "other"}, "not a table"),
        ({"digits": np.zeros(3, np.uint8)}, "'digits'"),
        ({"sectors": np.array([[2, 2, 0]])}, "'lengths'"),
        ({"sectors": np.array([[2, 2, 1]])}, "not allowed"),
        ({"sectors": np.array([{}])}, "damaged"),
    ],
)
def test_a_file_that_does_not_fit_is_named(changes, message, tmp_path):
    with np.load(DATA / "cg-v1-exact.npz") as arrays:
        np.savez(tmp_path / "bad.npz", **{**arrays, **changes})
    with pytest.raises(ValueError, match=f"bad.npz.*{message}"):
        load_cg_table(tmp_path / "bad.npz")


def test_damage_is_noticed(tmp_path):
    good = (DATA / "cg-v1-floats.npz").read_bytes()
    place = len(good) - 400
    flipped = good[:place] + bytes([good[place] ^ 1]) + good[place + 1 :]
    for data in b"", b"j1,m1\n", good[:-100], flipped:
        (tmp_path / "bad.npz").write_bytes(data)
        with pytest.raises(ValueError, match="bad.npz is (damaged|not a table)"):
            load_cg_table(tmp_path / "bad.npz")


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def run_out_of_space(file, **arrays):
        file.write(b"PK")
        raise OSError(errno.ENOSPC, "No space left on device")

    cg_table(1).save(tmp_path / "cg.npz")
    monkeypatch.setattr(np, "savez", run_out_of_space)
    with pytest.raises(OSError, match="No space.*cg.npz"):
        cg_table(2).save(tmp_path / "cg.npz")
    assert load_cg_table(tmp_path / "cg.npz") == cg_table(1)
    assert len(list(tmp_path.iterdir())) == 1


def test_any_damage_is_refused_or_harmless(tmp_path):
    good = (DATA / "cg-v1-exact.npz").read_bytes()

    @settings(max_examples=300)
    @given(st.integers(0, len(good) - 1), st.integers(0, 3), st.binary(max_size=3))
    def check(place, length, junk):
        (tmp_path / "bad.npz").write_bytes(good[:place] + junk + good[place + length :])
        try:
            table = load_cg_table(tmp_path / "bad.npz")
        except ValueError as error:
            assert "bad.npz" in str(error)
        else:
            assert table == cg_table(1.5)

    check()
