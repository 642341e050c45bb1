"""The route of Caprio, Rowe and Welsh: overlaps of monomials, Gram-Schmidt and triple integrals.

It uses the package's polynomials in cos(gamma), and the paper's savings (parity, and powers of
cos(3 gamma) taken out of the couplings), but none of the recursions behind the tables.
"""

from functools import cache

from flint import fmpq, fmpq_mat

from racahpy.so5._basis import monomial_scale, monomials
from racahpy.so5._coupling import doubly_reduced_square
from racahpy.so5._labels import can_couple, states
from racahpy.so5._tensors import (
    COS_3GAMMA,
    couple,
    coupling_square,
    from_monomials,
    scalar_product,
    sector_integral,
)


class IntegralRoute:
    def __init__(self, vmax, order="rising"):
        self.vmax, self.order = vmax, order
        self.monomial = cache(lambda L, b: from_monomials(L, {(b, 0): 1}))
        self.orthogonal = cache(self.orthogonal)

    def space(self, L):
        step = 1 if self.order == "rising" else -1
        return [m for v in range(self.vmax + 1) for m in monomials(v, L)[::step]]

    def overlaps(self, L1, tensor, L3, square, parity):
        """The overlaps of cos(3 gamma)^t tensor(b) with the monomials of L3, over sqrt(square)."""
        tensor = cache(tensor)

        @cache
        def integrand(b1, b3):
            first, third = tensor(b1), self.monomial(L3, b3)
            ratio = first.square * third.square / square
            return scalar_product(first, third) * fmpq(ratio.p.isqrt(), ratio.q.isqrt())

        @cache
        def integral(b1, b3, t):
            if (b1 + b3 + t + parity) % 2:
                return 0
            return sector_integral(integrand(b1, b3) * COS_3GAMMA**t) * fmpq(2, 2 * L3 + 1)

        rows, columns = self.space(L1), self.space(L3)
        entries = [integral(b1, b3, t1 + t3) for b1, t1 in rows for b3, t3 in columns]
        return fmpq_mat(len(rows), len(columns), entries)

    def orthogonal(self, L):
        """The coefficients of the orthogonal states, a row each, and their norms."""
        scale = monomial_scale(L)
        gram = self.overlaps(L, lambda b: self.monomial(L, b), L, scale**2, 0) * scale
        size = gram.nrows()
        rows, duals, norms = [], [], []
        for i in range(size):
            row = fmpq_mat(1, size, [int(i == j) for j in range(size)])
            for earlier, dual, norm in zip(rows, duals, norms):
                if dual[0, i]:
                    row -= earlier * (dual[0, i] / norm)
            rows.append(row)
            duals.append(row * gram)
            norms.append(duals[-1][0, i])
        return fmpq_mat(size, size, [x for row in rows for x in row.entries()]), norms

    def table(self, operator):
        """{(label1, label3): signed square} for v1 <= v3."""
        L2 = operator[2]
        rows, norms = self.orthogonal(L2)
        place = states(self.vmax, L2).index(operator)
        polynomial = dict(zip(self.space(L2), rows.tolist()[place]))
        second = from_monomials(L2, polynomial, 1 / norms[place])
        found = {}
        for L3 in range(2 * self.vmax + 1):
            for L1 in range(abs(L3 - L2), L3 + 1):
                if self.space(L1) and self.space(L3):
                    found |= self.block(operator, second, L1, L3)
        return found

    def block(self, operator, second, L1, L3):
        v2, _, L2 = operator
        kets, bras = states(self.vmax, L1), states(self.vmax, L3)
        square = second.square * coupling_square(L1, L2, L3)
        square *= monomial_scale(L1) * monomial_scale(L3)
        parity = v2 + kets[0][0] + bras[0][0]
        raw = self.overlaps(
            L1, lambda b: couple(second, self.monomial(L1, b), L3), L3, square, parity
        )
        (left, ket_norms), (right, bra_norms) = self.orthogonal(L1), self.orthogonal(L3)
        found = {}
        for ket, row, ket_norm in zip(kets, (left * raw * right.transpose()).tolist(), ket_norms):
            for bra, x, bra_norm in zip(bras, row, bra_norms):
                if not can_couple(ket, operator, bra):
                    assert not x
                    continue
                reduced = x * abs(x) * square * (2 * L3 + 1) / (ket_norm * bra_norm)
                for one, three, sign in ((ket, bra, 1), (bra, ket, (-1) ** (L1 + L2 + L3))):
                    if one[0] <= three[0]:
                        weight = (2 * three[2] + 1) * doubly_reduced_square(one[0], v2, three[0])
                        found[one, three] = sign * reduced / weight
        return found
