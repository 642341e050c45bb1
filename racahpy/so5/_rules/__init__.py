"""What the nodes of SO(5) teach to ``simplify``.

Equation numbers are those of Caprio, Rowe and Welsh, Comput. Phys. Commun. 180 (2009) 1150.
"""

from racahpy.so5._guards import SO5ClebschGordan, SO5Label
from racahpy.so5._nodes import Psi, S4Integral
from racahpy.so5._reduced import SO5ReducedElement
from racahpy.so5._rules import _coefficients, _harmonics

S4Integral.rules = (_harmonics.orthonormality, _harmonics.factorised_integral)
Psi.rules = (
    _harmonics.constant_harmonic,
    _harmonics.turn_about_z,
    _harmonics.sum_of_squares,
    _harmonics.product_series,
    _harmonics.series_summed,
    _harmonics.rotate,
    _harmonics.to_body_frame,
)
SO5ClebschGordan.rules = _coefficients.zero_seniority, _coefficients.unitarity
SO5ReducedElement.rules = (_coefficients.reduced_closed_form,)
SO5Label.rules = (_coefficients.count_states,)
