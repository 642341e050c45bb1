"""The layers that ``import racahpy`` leaves unloaded."""

import importlib


def import_higher_layers() -> None:
    """Load the layers that define nodes of their own, so that these can be found by name."""
    for layer in ("so5", "oscillator"):
        importlib.import_module(f"racahpy.{layer}")
