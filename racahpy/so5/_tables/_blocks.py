"""Work in blocks of L: on an executor, with a progress bar, and with checkpoints on disk."""

from __future__ import annotations

import contextlib
import sys
import time
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from racahpy.so5._labels import count, lowest_seniority
from racahpy.so5._tables._files import sweep, write_whole
from racahpy.so5._tables._scope import Scope

# Raise this whenever the text of a block changes, so that old checkpoints are not used.
_BLOCK_VERSION = 1
_FEWEST_TASKS = 16
_QUIET_SECONDS = 1.5


@dataclass(frozen=True)
class Checkpoints:
    """The finished blocks of one table in one format. Any number of processes may share them."""

    folder: Path
    scope: Scope
    format: str
    read_only: bool = False

    def path(self, L: int) -> Path:
        (v2, alpha2, L2), vmax, Lmax, order = self.scope
        name = f"{self.format}-{v2}-{alpha2}-{L2}-{order}-v{vmax}-L{Lmax}-{L}.block"
        return self.folder / name

    def _header(self, L: int, data: bytes) -> bytes:
        words = _BLOCK_VERSION, self.path(L).stem, len(data), f"{zlib.crc32(data):08x}"
        return f"racahpy block {' '.join(map(str, words))}\n".encode()

    def load(self, L: int) -> bytes | None:
        """The block, or None if it is missing or damaged."""
        try:
            with self.path(L).open("rb") as file:
                header, data = file.readline(), file.read()
        except FileNotFoundError:
            return None
        return data if header == self._header(L, data) else None

    def save(self, L: int, data: bytes) -> None:
        if self.read_only:
            return
        # Another process that has finished may remove the folder at any moment.
        with contextlib.suppress(FileNotFoundError):
            write_whole(self.path(L), [self._header(L, data), data], overwrite=True, sync=False)

    def clear(self) -> None:
        """Remove these blocks, and the folder if nothing else is in it."""
        with contextlib.suppress(OSError):
            for L in range(self.scope.Lmax + 1):
                self.path(L).unlink(missing_ok=True)
            sweep(self.folder)
            self.folder.rmdir()


def _run(work: Callable[[Scope, int], Any], scope: Scope, momenta: Sequence[int]) -> list[Any]:
    return [work(scope, L) for L in momenta]


@contextlib.contextmanager
def _progress(scope: Scope, total: int, is_wanted: bool) -> Iterator[Callable[[int, int], None]]:
    """A function to call with each finished L and its cost. Short work never loads tqdm."""
    start, done, bar = time.monotonic(), 0, None

    def advance(L: int, cost: int) -> None:
        nonlocal done, bar
        done, note = done + cost, f"L = {L} of {scope.Lmax}"
        if bar is not None:
            bar.set_postfix_str(note, refresh=False)
            bar.update(cost)
        elif is_wanted and sys.stderr and time.monotonic() - start >= _QUIET_SECONDS:
            from tqdm import tqdm

            bar = tqdm(
                desc=f"table {scope.operator}, v <= {scope.vmax}",
                total=total,
                initial=done,
                postfix=note,
                bar_format="{l_bar}{bar}| {remaining} left{postfix}",
                mininterval=0.2 if sys.stderr.isatty() else 2,
                miniters=0,
            )

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()


def run_blocks(
    work: Callable[[Scope, int], Any],
    scope: Scope,
    executor: Any = None,
    checkpoints: Checkpoints | None = None,
    progress: bool = True,
) -> Generator[Any, None, None]:
    """work(scope, L) for L = 0..Lmax in turn. Close the generator to cancel what is pending."""
    if executor is not None and not hasattr(executor, "submit"):
        raise ValueError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    momenta = range(scope.Lmax + 1)
    missing = [L for L in momenta if not (checkpoints and checkpoints.path(L).exists())]
    # A rough measure of time: the entries of each block times their length.
    costs = {
        L: sum(count(v, L) ** 3 for v in range(lowest_seniority(L), scope.vmax + 1))
        for L in missing
    }
    # Neighbouring blocks need the same states, so a worker gets several in a row.
    run = max(1, min(2 * scope.operator[2], len(missing) // _FEWEST_TASKS))
    pending, ready = {}, {}
    try:
        for start in range(0, len(missing), run) if executor is not None else ():
            task = missing[start : start + run]
            pending[task[0]] = task, executor.submit(_run, work, scope, task)
        with _progress(scope, sum(costs.values()), progress) as advance:
            for L in momenta:
                if L in pending:
                    task, future = pending[L]
                    ready = dict(zip(task, future.result()))
                    del pending[L], future
                if L in ready or not checkpoints or (block := checkpoints.load(L)) is None:
                    block = ready.pop(L) if L in ready else work(scope, L)
                    if checkpoints:
                        checkpoints.save(L, block)
                advance(L, costs.get(L, 0))
                yield block
    finally:
        for _, future in pending.values():
            future.cancel()
