"""Level schemes, and maps of the 60-degree sector."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from racahpy._extras import require

Level = tuple[int, int]
Decays = dict[tuple[Level, Level], float]

_WIDEST_ARROW = 9.0  # points
_LABEL = {"va": "center", "zorder": 4, "bbox": {"color": "white", "alpha": 0.8, "pad": 0.5}}
_HALF_LEVEL = 0.3  # of the distance between two bands


def _axes(ax: Any, inches: tuple[float, float]) -> Any:
    if ax is not None:
        return ax
    pyplot = require("matplotlib.pyplot", "a picture of a spectrum")
    return pyplot.subplots(figsize=inches, layout="constrained")[1]


def level_name(level: Level) -> str:
    return f"${level[0]}^+_{{{level[1]}}}$"


def _bands(heights: dict[Level, float], decays: Decays) -> list[list[Level]]:
    """A level continues the band of lower L to which it decays most strongly, if there is room."""
    room = 0.025 * max(heights.values(), default=0)
    bands: list[list[Level]] = []
    for level in sorted(heights, key=lambda x: (round(heights[x] / (room or 1), 5), -x[0])):

        def link(band: list[Level], level: Level = level) -> float:
            fits = band[-1][0] < level[0] and heights[level] - heights[band[-1]] > room * (
                len(band) > 1
            )
            return fits * max(decays.get((level, x), 0) for x in band)

        strongest = max((rate for (i, _), rate in decays.items() if i == level), default=0)
        if bands and link(best := max(bands, key=link)) > 0.3 * strongest:
            best.append(level)
        else:
            bands.append([level])
    return bands


def level_scheme(heights: dict[Level, float], decays: Decays, weakest: float, ax: Any) -> Any:
    bands = _bands(heights, decays)
    ax = _axes(ax, (max(4.5, 1.2 + 1.1 * len(bands)), 4.8))
    columns = {level: k for k, band in enumerate(bands) for level in band}
    top = max(heights.values(), default=0) or 1
    for k, band in enumerate(bands):
        label_height = -np.inf
        for level in band:
            ax.hlines(heights[level], k - _HALF_LEVEL, k + _HALF_LEVEL, color="black", zorder=3)
            label_height = max(heights[level], label_height + 0.045 * top)
            ax.text(k + _HALF_LEVEL + 0.03, label_height, level_name(level), **_LABEL)
    strongest = max(decays.values(), default=0)
    for (initial, final), rate in decays.items():
        if rate < weakest * strongest:
            continue
        start, end = columns[initial], columns[final]
        if start == end:
            # Arrows that skip a level stand to either side of those that do not.
            band = bands[start]
            skips = band.index(initial) - band.index(final) > 1
            offsets = (skips * (0.19 if band.index(final) % 2 else -0.19),) * 2
        else:
            side = 1 if end > start else -1
            offsets = side * 0.27, -side * 0.2
        width = _WIDEST_ARROW * rate / strongest
        ax.annotate(
            "",
            (end + offsets[1], heights[final]),
            (start + offsets[0], heights[initial]),
            arrowprops={
                "width": width,
                "headwidth": width + 4,
                "headlength": 6,
                "linewidth": 0,
                "color": "tab:blue" if start == end else "tab:orange",
                "alpha": 0.75,
            },
            zorder=2,
        )
    ax.set(xlim=(-0.5, len(bands) - 0.3), ylim=(-0.04 * top, 1.06 * top), xticks=[])
    ax.set_ylabel("excitation energy")
    ax.spines[["top", "right", "bottom"]].set_visible(False)
    return ax


def curve(function: Callable[[Any], Any], name: str, ax: Any, label: str | None = None) -> Any:
    ax = _axes(ax, (4.5, 3.2))
    gamma = np.linspace(0, np.pi / 3, 181)
    ax.plot(np.degrees(gamma), function(gamma), label=label)
    ax.set(xlim=(0, 60), xlabel=r"$\gamma$ (degrees)", ylabel=name)
    if label:
        ax.legend()
    return ax


def _grid(radius: float) -> tuple[np.ndarray, np.ndarray]:
    if not 0 < (radius := float(radius)) < np.inf:
        raise ValueError(f"beta_max must be positive, not {radius}")
    return np.linspace(1e-4 * radius, radius, 121)[:, None], np.linspace(0, np.pi / 3, 61)


def _sector(ax: Any, radius: float, values: Any, title: str, **style: Any) -> Any:
    ax = _axes(ax, (4.6, 3.6))
    beta, gamma = _grid(radius)
    x, y = beta * np.cos(gamma), beta * np.sin(gamma)
    ax.figure.colorbar(ax.contourf(x, y, values, **style), ax=ax, shrink=0.75)
    ax.plot([0, *x[-1], 0], [0, *y[-1], 0], color="black", linewidth=0.8, clip_on=False)
    for degrees in range(0, 61, 15):
        z = 1.08 * radius * np.exp(1j * np.radians(degrees))
        name = rf"$\gamma = {degrees}^\circ$" if degrees == 60 else rf"${degrees}^\circ$"
        ax.text(z.real, z.imag, name, ha="center", va="center", fontsize="small")
    ax.set(aspect="equal", xlim=(0, 1.15 * radius), ylim=(0, radius), yticks=[], title=title)
    ax.set(xticks=[tick for tick in ax.get_xticks() if tick <= radius], xlabel=r"$\beta$")
    ax.spines[:].set_visible(False)
    return ax


def potential_map(potential: Callable[[Any, Any], Any], radius: float, ax: Any) -> Any:
    values = potential(*_grid(radius))
    # The walls rise so fast that they would leave no colours for the well.
    low, high = np.quantile(values[5:], [0, 0.8])
    ticker = require("matplotlib.ticker", "a picture of a spectrum")
    levels = ticker.MaxNLocator(14).tick_values(low, high)
    values = np.maximum(values, levels[0])
    return _sector(ax, radius, values, r"$V(\beta, \gamma)$", levels=levels, extend="max")


def density_map(density: Callable[[Any, Any], Any], radius: float, name: str, ax: Any) -> Any:
    title = rf"$P(\beta, \gamma)$ of {name}"
    return _sector(ax, radius, density(*_grid(radius)), title, levels=12, cmap="Blues")
