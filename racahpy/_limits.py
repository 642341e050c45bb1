"""Limits on the size of input, each raised through an environment variable."""

from __future__ import annotations

import os
from dataclasses import dataclass


class LimitError(ValueError):
    """Input is larger than a stated limit allows.

    >>> import racahpy as rp
    >>> rp.parse("9**9**9")
    Traceback (most recent call last):
    racahpy.LimitError: ...
    """

    __module__ = "racahpy"


@dataclass(frozen=True)
class Limit:
    """An upper bound that the environment variable ``RACAHPY_MAX_<name>`` overrides."""

    name: str
    default: int

    @property
    def variable(self) -> str:
        return f"RACAHPY_MAX_{self.name}"

    @property
    def value(self) -> int:
        text = os.environ.get(self.variable)
        if text is None:
            return self.default
        try:
            return int(text)
        except ValueError:
            raise ValueError(f"{self.variable} must be a whole number, not {text!r}") from None

    def check(self, size: float, what: str) -> None:
        """Refuse a size past the limit. ``what`` is a noun phrase such as "the seniority"."""
        if size > self.value:
            shown = f"{size}" if size < 10**18 else "more than 10**18"
            raise LimitError(
                f"{what} is {shown}, past the limit of {self.value}; "
                f"set the environment variable {self.variable} to raise it"
            )
