import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from racahpy import so5
from racahpy.so5._tables import _blocks, _files, _writers

Q = (1, 1, 2)


class Spy:
    """Records the blocks that are computed, and fails like a full disk at one of them."""

    def __init__(self, monkeypatch):
        self.computed, self.full_at = [], None
        self.compute = _writers.compute_block
        monkeypatch.setattr(_writers, "compute_block", self)

    def __call__(self, scope, L):
        if self.full_at == L:
            self.full_at, self.computed = None, []
            raise OSError(errno.ENOSPC, "No space left on device")
        self.computed.append(L)
        return self.compute(scope, L)


@pytest.fixture
def spy(monkeypatch):
    return Spy(monkeypatch)


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.mark.parametrize("format", _writers.FORMATS)
def test_work_resumes_and_damaged_blocks_are_redone(spy, format, tmp_path):
    out, spy.full_at = tmp_path / "a" / "out", 9
    with pytest.raises(OSError, match="No space"):
        so5.write_table(Q, 8, out, format)
    assert all(path.suffix == ".block" for path in contents(tmp_path))
    (block,) = tmp_path.rglob("*-4.block")
    block.write_bytes(block.read_bytes()[:-9])
    so5.write_table(Q, 8, out, format)
    assert spy.computed == [4, *range(9, 17)]
    so5.cg_table(Q, 8).write(tmp_path / "b" / "out", format)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_a_folder_keeps_the_blocks_of_different_tables_apart(spy, tmp_path):
    for _ in range(2):
        spy.computed.clear()
        for vmax, order in [(7, "rising"), (7, "falling"), (6, "rising")]:
            kept = so5.cg_table(Q, vmax, order=order, folder=tmp_path)
            assert kept == so5.cg_table(Q, vmax, order=order)
    assert not spy.computed


def test_no_file_is_replaced_unasked(spy, tmp_path):
    path = tmp_path / "q.dat"
    path.write_text("precious")
    with pytest.raises(FileExistsError, match="overwrite=True"):
        so5.write_table(Q, 40, path)
    assert len(spy.computed) <= 3 and list(contents(tmp_path).values()) == [b"precious"]
    spy.full_at = 5
    with pytest.raises(OSError, match="No space"):
        so5.write_table(Q, 4, path, overwrite=True)
    assert path.read_text() == "precious"
    so5.write_table(Q, 4, path, overwrite=True)
    so5.write_table(Q, 4, path)
    assert so5.read_table(path) == so5.cg_table(Q, 4) and len(contents(tmp_path)) == 1


def test_one_foreign_acm_file_stops_all_writing(tmp_path):
    theirs = tmp_path / "v2=1/SO5CG_0_1_1/SO5CG_0_1-1-2_1"
    theirs.parent.mkdir(parents=True)
    theirs.write_text("precious")
    with pytest.raises(FileExistsError):
        so5.cg_table(Q, 4).write(tmp_path, "acm")
    assert list(contents(tmp_path).values()) == [b"precious"]


@pytest.mark.parametrize("has_links", [True, False])
def test_a_file_that_appears_meanwhile_is_kept(tmp_path, monkeypatch, has_links):
    def refuse(*paths):
        raise OSError(errno.EPERM, "no hard links")

    def chunks():
        (tmp_path / "a").write_text("precious")
        yield b"ours"

    if not has_links:
        monkeypatch.setattr(os, "link", refuse)
    with pytest.raises(FileExistsError):
        _files.write_whole(tmp_path / "a", chunks(), overwrite=False)
    _files.write_whole(tmp_path / "b", [b"ours"], overwrite=False)
    assert sorted(contents(tmp_path).values()) == [b"ours", b"precious"]


def test_folders_and_files_are_not_confused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(IsADirectoryError):
        so5.write_table(Q, 2, tmp_path, "csv", overwrite=True)
    with pytest.raises(NotADirectoryError):
        so5.write_table(Q, 2, tmp_path / "file", "acm", overwrite=True)


@pytest.mark.skipif(os.name != "posix", reason="needs signal 0")
def test_only_the_drafts_of_dead_processes_are_removed(tmp_path):
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as dead:
        pass
    drafts = [
        tmp_path / f".racahpy-{_files._HOST}-{n}-0123abcd.tmp" for n in (dead.pid, os.getpid())
    ]
    for draft in drafts:
        draft.touch()
    _files.sweep(tmp_path)
    assert [draft.exists() for draft in drafts] == [False, True]


def test_any_executor():
    with ThreadPoolExecutor(4) as pool:
        assert so5.cg_table((4, 1, 2), 17, executor=pool) == so5.cg_table((4, 1, 2), 17)
    with pytest.raises(ValueError, match="Executor"):
        so5.cg_table(Q, 3, executor=4)


@pytest.mark.parametrize("format", ["csv", "acm"])
def test_many_writers_share_a_folder(format, tmp_path):
    def write(_):
        so5.write_table(Q, 9, tmp_path / "a" / "out", format)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(4)))
    so5.cg_table(Q, 9).write(tmp_path / "b" / "out", format)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_only_long_work_shows_progress(monkeypatch, capsys):
    so5.cg_table(Q, 3)
    monkeypatch.setattr(_blocks, "_QUIET_SECONDS", 0)
    so5.cg_table(Q, 3, progress=False)
    assert capsys.readouterr().err == ""
    so5.cg_table(Q, 3)
    assert "100%" in capsys.readouterr().err
