"""A Bohr Hamiltonian from a cold start, and further potentials in the same basis."""

import time

from tests.benchmarks.measure import peak_megabytes, report


def main():
    start = time.perf_counter()
    from sympy import cos

    from racahpy import collective
    from racahpy.oscillator import beta, gamma

    def run(depth, **basis):
        potential = 15 * beta**4 - depth * beta**2 - 2 * beta * cos(3 * gamma)
        spectrum = collective.solve(potential, 20, vmax=30, nmax=15, Lmax=8, **basis)
        return spectrum, spectrum.levels(3), spectrum.rates(2)

    first = run(20)[0]
    cold = time.perf_counter() - start
    report("vmax 30, nmax 15, Lmax 8: import, levels, shifts and rates", cold, "s", at_most=20)
    report("peak memory", peak_megabytes(), "MB", at_most=1000)
    for name, depth, basis in [
        ("a second potential in the same basis", 21, {"scale": first.scale, "power": first.power}),
        ("a second potential with a radial basis of its own", 22, {}),
    ]:
        start = time.perf_counter()
        run(depth, **basis)
        report(name, (time.perf_counter() - start) / cold, "of that")


if __name__ == "__main__":
    main()
