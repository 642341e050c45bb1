"""Files that appear whole or not at all, and never take the place of another unasked."""

from __future__ import annotations

import contextlib
import errno
import os
import platform
import re
import shutil
import stat
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

_HOST = f"{zlib.crc32(platform.node().encode()):08x}"
_DRAFT = re.compile(rf"\.racahpy-{_HOST}-(\d{{1,9}})-[0-9a-f]{{8}}\.tmp")
_PIECE = 2**20


def sweep(folder: Path) -> None:
    """Remove the drafts that killed processes of this machine have left."""
    if os.name != "posix":  # elsewhere, signal 0 does more than ask
        return
    for path in folder.glob(".racahpy-*.tmp"):
        if match := _DRAFT.fullmatch(path.name):
            with contextlib.suppress(OSError):
                try:
                    os.kill(int(match[1]), 0)
                except ProcessLookupError:
                    path.unlink()


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Report a failure under the name that the user knows, not that of a draft."""
    try:
        yield
    except OSError as error:
        if error.errno and (error.filename is None or str(error.filename).endswith(".tmp")):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise


def check_same(path: Path, chunks: Iterable[bytes]) -> None:
    """Raise FileExistsError at the first byte in which a file differs from the chunks."""
    with path.open("rb") as file:
        if all(file.read(len(chunk)) == chunk for chunk in chunks) and not file.read(1):
            return
    raise FileExistsError(
        errno.EEXIST,
        "exists and has other contents; to replace it pass overwrite=True, or --force",
        str(path),
    )


def check_target(path: Path) -> None:
    try:
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return
    if stat.S_ISDIR(mode):
        raise IsADirectoryError(errno.EISDIR, "is a folder, but a file is to be written", str(path))
    if not stat.S_ISREG(mode):
        raise ValueError(f"{path} is a device or a pipe; a table needs an ordinary file")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        if folder.is_file():
            raise NotADirectoryError(
                errno.ENOTDIR, "is a file, but a folder is needed", str(folder)
            ) from None


def write_whole(path: Path, chunks: Iterable[bytes], overwrite: bool, sync: bool = True) -> None:
    """Write a draft and give it its name when it is complete. An equal file is left as it is."""
    check_target(path)
    if path.exists() and not overwrite:
        check_same(path, chunks)
        return
    target = path.resolve()
    make_folder(target.parent)
    sweep(target.parent)
    draft = target.with_name(f".racahpy-{_HOST}-{os.getpid()}-{os.urandom(4).hex()}.tmp")
    try:
        with _naming(path):
            with draft.open("xb") as file:
                file.writelines(chunks)
                file.flush()
                if sync:
                    os.fsync(file.fileno())
            _publish(draft, target, overwrite)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _publish(draft: Path, target: Path, overwrite: bool) -> None:
    if overwrite:
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
        return
    try:
        os.link(draft, target)  # unlike a rename, this fails if the name has been taken meanwhile
    except OSError:
        if not target.exists():  # a file system without hard links
            draft.replace(target)
            return
        with draft.open("rb") as file:
            check_same(target, iter(lambda: file.read(_PIECE), b""))
