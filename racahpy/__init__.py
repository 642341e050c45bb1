"""Racah algebra, Wigner functions and SO(5) harmonics for SymPy."""

import importlib

from racahpy import _startup  # noqa: F401
from racahpy._version import __version__

__all__ = ["__version__"]
for _name in ("nodes", "nodes._toolbox", "algebra", "algebra._text", "algebra._operators"):
    try:
        _module = importlib.import_module(f"racahpy.{_name}")
    except Exception as _error:  # TEMPORARY while the layers are being written
        if not isinstance(_error, ModuleNotFoundError):
            print(f"racahpy.{_name} failed to import: {_error!r}")
        continue
    for _public in getattr(_module, "__all__", ()):
        globals()[_public] = getattr(_module, _public)
        __all__.append(_public)
