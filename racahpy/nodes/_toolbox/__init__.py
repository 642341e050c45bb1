"""Tools that reshape nodes by hand: symmetries, recursions, limits, series and closed forms."""

from racahpy.nodes._toolbox._asymptotics import asymptotic, asymptotic_limits
from racahpy.nodes._toolbox._couple import couple
from racahpy.nodes._toolbox._multipoles import multipole_expansion
from racahpy.nodes._toolbox._recursions import apply_recursion, recursion, recursion_rules
from racahpy.nodes._toolbox._symmetries import symmetric_forms
from racahpy.nodes._toolbox._tensor_products import (
    bipolar_harmonic,
    harmonic_product,
    tripolar_harmonic,
)

__all__ = [
    "apply_recursion",
    "asymptotic",
    "asymptotic_limits",
    "bipolar_harmonic",
    "couple",
    "harmonic_product",
    "multipole_expansion",
    "recursion",
    "recursion_rules",
    "symmetric_forms",
    "tripolar_harmonic",
]
