"""SymPy nodes for coupling coefficients and rotation functions, and sums and integrals of them."""

from racahpy.nodes._angular import SmallD, WignerD, Ylm
from racahpy.nodes._base import Node
from racahpy.nodes._binder import Binder, RacahSum, RotationIntegral, SphereIntegral
from racahpy.nodes._coupling import ClebschGordan, NineJ, SixJ, ThreeJ
from racahpy.nodes._drop_guards import drop_guards
from racahpy.nodes._evaluate import evaluate
from racahpy.nodes._guards import Projection, Triad
from racahpy.nodes._names import angles, momenta, projections
from racahpy.nodes._sympy_forms import from_sympy

__all__ = [
    "Binder",
    "ClebschGordan",
    "NineJ",
    "Node",
    "Projection",
    "RacahSum",
    "RotationIntegral",
    "SixJ",
    "SmallD",
    "SphereIntegral",
    "ThreeJ",
    "Triad",
    "WignerD",
    "Ylm",
    "angles",
    "drop_guards",
    "evaluate",
    "from_sympy",
    "momenta",
    "projections",
]
