"""Imported first, so that Ctrl-C ends the command quietly even while SymPy is still loading."""

import os
import sys
from types import TracebackType


def _is_command() -> bool:
    if sys.argv[:1] == ["-m"]:  # Python has not yet found the module that it is to run
        return sys.orig_argv[-len(sys.argv)] in ("racahpy", "-mracahpy")
    return bool(sys.argv) and os.path.basename(sys.argv[0]) in ("racahpy", "racahpy.exe")


def _report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    if not issubclass(kind, KeyboardInterrupt):
        sys.__excepthook__(kind, error, trace)


if _is_command():
    sys.excepthook = _report
