"""Tables of SO(5) > SO(3) Clebsch-Gordan coefficients, in memory and on disk."""
