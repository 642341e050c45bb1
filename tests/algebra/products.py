"""Random products of every kind of node, under random sums and integrals.

Most are no identity at all, and many are one step from one.
"""

import sympy as sp

import racahpy as rp

MOMENTA = (*rp.momenta("a b"), rp.momenta("l", integer=True), sp.Symbol("c"))
PROJECTIONS = rp.projections("m p q")
ANGLES = alpha, beta, gamma, theta = rp.angles("alpha beta gamma theta")
HALF = sp.S.Half


def random_product(rng):
    js, ms = rng.sample(MOMENTA, rng.randint(1, 3)), rng.sample(PROJECTIONS, rng.randint(1, 3))

    def j():
        x = rng.choice(js)
        return rng.choice([x] * 8 + [x + 1, x + HALF, sp.S(0), HALF, sp.S(1), sp.S(1)])

    def m():
        x = rng.choice(ms)
        return rng.choice([x] * 5 + [-x, -x, sp.S(0), sp.S(0), x + 1, HALF, x - rng.choice(ms)])

    def polar():
        return rng.choice(
            [beta] * 9 + [-beta, sp.pi - beta, theta, sp.pi / 2, sp.pi, beta + 2 * sp.pi]
        )

    def three_j():
        p, q = m(), m()
        if rng.random() < 0.5:
            return rp.ThreeJ(j(), j(), j(), p, q, -p - q)
        return rp.ClebschGordan(j(), p, j(), q, j(), p + q)

    def starred(x):
        return sp.conjugate(x) if rng.random() < 0.5 else x

    kinds = rng.sample(
        [
            three_j,
            three_j,
            lambda: rp.SixJ(*(j() for _ in range(6))),
            lambda: rp.NineJ(*(j() for _ in range(9))),
            lambda: rp.SmallD(j(), m(), m(), polar()),
            lambda: starred(rp.WignerD(j(), m(), m(), alpha, polar(), gamma)),
            lambda: starred(rp.Ylm(j(), m(), polar(), rng.choice([alpha, alpha, -alpha]))),
        ],
        rng.randint(1, 2),
    )
    factors = [rng.choice(kinds)() for _ in range(rng.randint(1, 2))]
    if rng.random() < 0.6:  # a near copy, as in an orthogonality relation
        x = rng.choice(js + ms)
        factors.append(starred(factors[0].xreplace({x: j() if x in js else m()})))
    extras = [
        (-1) ** (j() - m()),
        (-1) ** m(),
        (-1) ** (2 * j()),
        2 * js[0] + 1,
        2 * js[0] + 1,
        m(),
    ]
    extras += [js[0] * (js[0] + 1), sp.cos(beta), sp.sin(beta), sp.exp(sp.I * alpha), m() ** 2]
    expr = sp.Mul(*factors, *rng.sample(extras, rng.randint(0, 2)))
    summed = [x for x in ms + js[:1] if expr.has(x) and rng.random() < (0.6 if x in ms else 0.3)]
    if summed and rng.random() < 0.4:
        x, (a, b) = summed.pop(), (js[-1], rng.choice(js[1:] or [HALF]))
        if x != a:
            whole = [(-a, a)] * 4 + [(-a - b, a + b), (abs(a - b), a + b), (-sp.oo, sp.oo)]
            parts = [(0, a), (-a, a - 1), (1 - a, a), (0, 2), (-HALF, HALF), (0, sp.oo)]
            expr = sp.Sum(expr, (x, *rng.choice(whole + parts)))
        else:
            expr = sp.Sum(expr, (x, rng.choice([0, HALF, 1]), rng.choice([sp.oo, b + 1, 2])))
    expr = rp.RacahSum(expr, *summed)
    if expr.has(beta) and rng.random() < 0.5:
        return rng.choice(
            [
                rp.RotationIntegral(expr, alpha, beta, gamma),
                rp.SphereIntegral(expr, beta, alpha),
                sp.Integral(expr * sp.sin(beta), (beta, 0, sp.pi)),
                sp.Integral(expr * sp.sin(beta), (beta, 0, sp.pi), (alpha, 0, 2 * sp.pi)),
                sp.Integral(
                    expr, (rng.choice([alpha, beta]), 0, rng.choice([1, 2, 4]) * sp.pi / 2)
                ),
            ]
        )
    return expr
