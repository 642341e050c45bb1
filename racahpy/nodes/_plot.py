"""Pictures of functions on the sphere."""

from __future__ import annotations

from typing import Any

from sympy import Expr, Symbol

from racahpy._extras import figure_of_size, require
from racahpy.nodes._angular import Angular
from racahpy.nodes._base import as_expression
from racahpy.nodes._lambdify import lambdify
from racahpy.nodes._sympy_forms import from_sympy

_POSITIVE, _NEGATIVE = "#d55e00", "#0072b2"
_MOST_STEPS = 240


def _sphere_angles(expr: Expr, theta: Any, phi: Any) -> tuple[Symbol, Symbol]:
    if theta is None and phi is None:
        pairs = {node.angles for node in expr.atoms(Angular) if node.angle_count == 2}
        if len(pairs) == 1:
            theta, phi = pairs.pop()
    if not (isinstance(theta, Symbol) and isinstance(phi, Symbol)) or theta == phi:
        raise ValueError("say which two symbols are the angles: plot_harmonic(f, theta, phi)")
    if others := expr.free_symbols - {theta, phi}:
        raise ValueError(f"give numbers for {', '.join(sorted(map(str, others)))} before plotting")
    return theta, phi


def plot_harmonic(
    expr: Any, theta: Symbol | None = None, phi: Symbol | None = None, *, ax: Any = None
) -> Any:
    """A Matplotlib figure of a harmonic, a sum of them, or any function of two angles.

    The distance from the origin is the modulus. The colour is the sign of a real function, or
    the phase of a complex one. ``ax`` may be 3D axes to draw in. Needs the extra ``plot``.

    >>> import racahpy as rp
    >>> theta, phi = rp.angles("theta phi")
    >>> figure = rp.plot_harmonic(rp.RealYlm(2, 0, theta, phi) + rp.RealYlm(1, 0, theta, phi))
    >>> figure.axes[0].get_zlabel()
    'z'
    """
    matplotlib = require("matplotlib", "plot_harmonic")
    import numpy as np

    expr = from_sympy(as_expression(expr, "what is plotted"))
    function = lambdify(_sphere_angles(expr, theta, phi), expr)
    degree = max((x.args[0] for x in expr.atoms(Angular) if x.args[0].is_Number), default=0)
    steps = min(60 + 6 * int(degree), _MOST_STEPS)
    # Corners and centres of the faces alternate: the first give the shape, the second the colour.
    t, p = np.meshgrid(
        np.linspace(0, np.pi, 2 * steps + 1), np.linspace(0, 2 * np.pi, 4 * steps + 1)
    )
    values = np.broadcast_to(function(t, p), t.shape).astype(complex)
    reach = abs(values).max()
    if not np.isfinite(reach) or not reach:
        raise ValueError("the function must be finite on the whole sphere, and not zero everywhere")

    if ax is None:
        figure = figure_of_size((5, 4.4), "plot_harmonic", layout="constrained")
        ax = figure.add_subplot(projection="3d")
    elif ax.name != "3d":
        raise ValueError('ax must be 3D axes, as from figure.add_subplot(projection="3d")')
    centres = values[1::2, 1::2]
    if abs(values.imag).max() <= 1e-12 * reach:
        positive, negative = map(matplotlib.colors.to_rgba, (_POSITIVE, _NEGATIVE))
        colours = np.where(centres.real[..., None] >= 0, positive, negative)
        keys = [matplotlib.patches.Patch(color=x) for x in (positive, negative)]
        ax.legend(keys, ["positive", "negative"], loc="upper left", frameon=False)
    else:
        scale = matplotlib.cm.ScalarMappable(matplotlib.colors.Normalize(-np.pi, np.pi), "hsv")
        colours = scale.to_rgba(np.angle(centres))
        bar = ax.figure.colorbar(scale, ax=ax, label="phase", shrink=0.6, pad=0.1)
        bar.set_ticks([-np.pi, 0, np.pi], labels=[r"$-\pi$", "0", r"$\pi$"])
    r, t, p = abs(values[::2, ::2]), t[::2, ::2], p[::2, ::2]
    x, y, z = r * np.sin(t) * np.cos(p), r * np.sin(t) * np.sin(p), r * np.cos(t)
    ax.plot_surface(x, y, z, facecolors=colours, rstride=1, cstride=1, lw=0, antialiased=False)
    ends = -reach, reach
    ax.set(xlim=ends, ylim=ends, zlim=ends, xlabel="x", ylabel="y", zlabel="z")
    ax.locator_params(nbins=4)
    ax.set_box_aspect((1, 1, 1), zoom=0.9)
    return ax.figure
