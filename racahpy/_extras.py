"""Imports of optional dependencies."""

from __future__ import annotations

import importlib
from typing import Any

_EXTRAS = {"matplotlib": "plot", "mpl_toolkits": "plot", "distributed": "dask"}


def require(module: str, feature: str) -> Any:
    """Import the module, or say which extra the feature needs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        extra = _EXTRAS[package]
        raise ImportError(
            f"{feature} needs {package}, which comes with the extra '{extra}': "
            f'run pip install ".[{extra}]" in the racahpy folder'
        ) from error


def figure_of_size(inches: tuple[float, float], feature: str, **options: Any) -> Any:
    """A Matplotlib figure that a notebook shows once, when a cell returns it."""
    pyplot = require("matplotlib.pyplot", feature)
    figure = pyplot.figure(figsize=inches, **options)
    if "inline" in pyplot.get_backend():
        pyplot.close(figure)
    return figure
