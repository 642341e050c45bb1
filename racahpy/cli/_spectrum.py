"""``racahpy spectrum``."""

from __future__ import annotations

import argparse
import io
import sys
import warnings
from pathlib import Path
from typing import Any

from racahpy._extras import require
from racahpy.cli._input import read_expressions

HELP = "print the levels and E2 rates of a Bohr Hamiltonian"
EXAMPLES = """
racahpy spectrum "15*beta^4 - 20*beta^2 - 2*beta*cos(3*gamma)" --mass 20
racahpy spectrum "-25*cos(3*gamma)" --rigid --lmax 4 --rates
racahpy spectrum "beta^2/2 + 10/beta^2" --vmax 9 --nmax 4 --format csv
"""
_RADIAL_OPTIONS = "mass", "nmax", "scale", "power"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("potential", metavar="POTENTIAL", help="in beta and cos(3*gamma); - reads standard input")
    add("--mass", metavar="B", help="the mass parameter (default: 1)")
    add("--rigid", action="store_true", help="freeze beta, and solve Lambda^2 + POTENTIAL")
    add("--vmax", metavar="N", type=int, default=24, help="the highest seniority (default: 24)")
    add("--nmax", metavar="N", type=int, help="the most radial nodes (default: 12)")
    add("--lmax", metavar="N", type=int, default=6, help="the highest L (default: 6)")
    add("--scale", metavar="A", help="the inverse width of the radial basis (default: the best)")
    add("--power", metavar="P", help="its power of beta at the origin (default: the best)")
    add("--levels", metavar="N", type=int, default=3, help="levels of each L (default: 3)")
    add("--rates", action="store_true", help="print the B(E2) among them instead")
    add("--format", choices=["text", "csv", "latex"], default="text", help="default: text")
    add("--plot", metavar="FILE", type=Path, help="draw into a .png, .pdf or .svg file")


def _solve(options: argparse.Namespace) -> Any:
    from racahpy import collective, oscillator

    given = {x: getattr(options, x) for x in _RADIAL_OPTIONS if getattr(options, x) is not None}
    if options.rigid and given:
        raise ValueError(f"--{next(iter(given))} has no meaning with --rigid")
    nmax, coordinates = given.pop("nmax", 12), (oscillator.beta, oscillator.gamma)
    (potential,) = read_expressions(options, options.potential, symbols=coordinates)
    if unknown := sorted(map(str, potential.free_symbols - set(coordinates))):
        raise ValueError(f"the potential may hold beta and gamma, but not {', '.join(unknown)}")
    if options.rigid:
        return collective.solve_rigid(potential, options.vmax, options.lmax)
    numbers = {"mass": 1} | {x: read_expressions(options, text)[0] for x, text in given.items()}
    return collective.solve(potential, vmax=options.vmax, nmax=nmax, Lmax=options.lmax, **numbers)


def _blank_figure(path: Path) -> Any:
    """Made first, so that a missing extra or a wrong ending shows before the long work."""
    figure = require("matplotlib.figure", "--plot").Figure((10, 6.5), layout="constrained")
    if path.suffix[1:].lower() not in figure.canvas.get_supported_filetypes():
        raise ValueError(f"--plot needs a file that ends in .png, .pdf or .svg, not {path}")
    return figure


def _draw(spectrum: Any, figure: Any, path: Path) -> None:
    axes = figure.subplot_mosaic("LV\nLP", width_ratios=[3, 2])
    spectrum.plot_levels(ax=axes["L"])
    spectrum.plot_potential(ax=axes["V"])
    spectrum.plot_density((0, 1), ax=axes["P"])
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower())
    path.write_bytes(picture.getvalue())


def run(options: argparse.Namespace) -> int:
    from racahpy.collective import ConvergenceWarning

    figure = _blank_figure(options.plot) if options.plot else None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", ConvergenceWarning)
        spectrum = _solve(options)
        table = (spectrum.rates if options.rates else spectrum.levels)(options.levels)
        text = repr(table) if options.format == "text" else getattr(table, options.format)()
        print(text.rstrip("\n"))
        if figure is not None:
            _draw(spectrum, figure, options.plot)
    for warning in caught:
        print(f"racahpy: warning: {warning.message}", file=sys.stderr)
    return 0
