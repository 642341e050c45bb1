"""The algebra: simplification, derivations, verdicts and selection rules."""

from racahpy.algebra._extension import Product, rule
from racahpy.algebra._simplify import simplify

__all__ = ["Product", "rule", "simplify"]
