"""Pictures of coupling graphs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Expr, S

from racahpy._extras import figure_of_size, require
from racahpy._limits import Limit
from racahpy.algebra._derive import Derivation, Step
from racahpy.algebra._placement import RADIUS, Path, label_places, layout
from racahpy.algebra._read import read, survey
from racahpy.algebra._scalars import without_real_conjugates
from racahpy.algebra._simplify import as_scalar
from racahpy.algebra._term import Context
from racahpy.algebra._tidy import tidy
from racahpy.algebra._yutsis import Graph, graph_of
from racahpy.nodes import from_sympy, latex

DRAWN_VERTICES = Limit("DRAWN_VERTICES", 400)
_INK, _LABEL, _FONT, _ROW, _WIDEST = "#222222", "#0b4f8a", 11, 0.36, 7.5  # lengths in inches


class _Canvas:
    """Axes whose unit is an inch, filled from the top down."""

    def __init__(self) -> None:
        self.figure = figure_of_size((4, 4), "diagram")
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self._renderer = require("matplotlib.backends.backend_agg", "diagram").RendererAgg(
            1, 1, 100
        )
        self.bottom, self.right = 0.0, 1.0

    def text(self, text: str, *, is_math: bool = False, **style: Any) -> Any:
        style = {"ha": "center", "va": "center", "color": _INK, "size": _FONT} | style
        return self.axes.text(0, 0, text, parse_math=is_math, **style)

    def formula(self, tex: str, plain: str, **style: Any) -> Any:
        """Matplotlib knows only a part of LaTeX, and gets plain text for the rest."""
        text = self.text(f"${tex}$", is_math=True, **style)
        try:
            self.size(text)
        except ValueError:
            text.set(text=plain, parse_math=False)
        return text

    def size(self, text: Any) -> complex:
        box = text.get_window_extent(self._renderer, 100)
        return complex(box.width, box.height) / 100

    def write(self, texts: Sequence[Any]) -> None:
        """Set the texts in rows below all that is there."""
        left, self.bottom = 0.0, self.bottom - _ROW
        for text in texts:
            if left and left + self.size(text).real > _WIDEST:
                left, self.bottom = 0.3, self.bottom - _ROW
            text.set(position=(left, self.bottom + _ROW / 2), ha="left")
            left += self.size(text).real + 0.08
            self.right = max(self.right, left)

    def finished(self) -> Any:
        self.axes.set(xlim=(-0.2, self.right + 0.2), ylim=(self.bottom - 0.1, 0.1))
        self.figure.set_size_inches(self.right + 0.4, 0.2 - self.bottom)
        return self.figure


def _label(canvas: _Canvas, *parts: Expr | None, **style: Any) -> Any:
    shown = [x for x in parts if x is not None]
    return canvas.formula(r",\,".join(map(latex, shown)), ", ".join(map(str, shown)), **style)


def _caption(canvas: _Canvas, graph: Graph, is_first: bool) -> None:
    texts = [] if is_first else [canvas.text("+")]
    if graph.sums:
        names = ", ".join(map(latex, graph.sums))
        texts.append(canvas.formula(rf"\Sigma_{{{names}}}", f"sum over {graph.sums}"))
    for x, low, high in graph.integrals:
        tex = rf"\int_{{{latex(low)}}}^{{{latex(high)}}} d{latex(x)}"
        texts.append(canvas.formula(tex, f"integral over {x}", size=_FONT - 2))
    if graph.factor is not S.One or not graph.size:
        number, rest = graph.factor.as_coeff_Mul()
        factors = [number] * (number != 1 or rest == 1) + rest.as_ordered_factors() * (rest != 1)
        for x in factors:
            tex, is_open = latex(x).replace(r"\;", r"\ "), x.is_Add and factors[1:]
            tex = "-" if x == -1 and factors[1:] else rf"\left({tex}\right)" if is_open else tex
            texts.append(canvas.formula(tex, f"({x})" if is_open else str(x)))
    if texts:
        canvas.write(texts + [canvas.text("\N{MULTIPLICATION SIGN}")] * bool(graph.size))


def _arrow(canvas: _Canvas, path: Path, place: int) -> None:
    tip, heading = path[place], (path[place + 1] - path[place - 1])
    corners = [tip + 0.06 * heading / abs(heading) * z for z in (1, -1 + 0.7j, -0.6, -1 - 0.7j)]
    canvas.axes.fill([z.real for z in corners], [z.imag for z in corners], color=_INK, lw=0)


def _draw(canvas: _Canvas, graph: Graph) -> None:
    pairs = [(x.j, x.m) for x in graph.lines] + [(x.j, x.m) for x in graph.legs]
    labels = [_label(canvas, j, m, color=_LABEL) for j, m in pairs]
    sizes = list(map(canvas.size, labels))
    frame = {"boxstyle": "square,pad=0.3", "fc": "white", "ec": _INK}
    inside = {
        v: _label(canvas, *(x if any(x[::2]) else x[1:2]), bbox=frame, zorder=4)
        for v, x in graph.angles.items()
    }
    boxes = {v: canvas.size(text) + 0.12 * (1 + 1j) for v, text in inside.items()}
    plan = layout(graph, max(z.real for z in [*sizes, *boxes.values()]))
    places = label_places(plan, sizes, boxes)
    inked = [
        z + u * (1 + 1j) * RADIUS for path in plan.lines + plan.legs for z in path for u in (1, -1)
    ]
    inked += [z + u * size / 2 for z, size in zip(places, sizes) for u in (1, -1)]
    inked += [plan.points[v] + u * size / 2 for v, size in boxes.items() for u in (1, -1)]
    shift = complex(0.2 - min(z.real for z in inked), canvas.bottom - max(z.imag for z in inked))

    def moved(z: complex) -> tuple[float, float]:
        return (z + shift).real, (z + shift).imag

    for path in plan.lines + plan.legs:
        canvas.axes.plot(*zip(*map(moved, path)), color=_INK, lw=1.1, zorder=1)
    for line, path in zip(graph.lines, plan.lines):
        if line.has_arrow:
            _arrow(canvas, [z + shift for z in path], 8)
    for text, z in zip(labels, places):
        text.set_position(moved(z))
    circle = require("matplotlib.patches", "diagram").Circle
    for v, z in plan.points.items():
        if v in plan.signs:
            canvas.axes.add_patch(circle(moved(z), RADIUS, fc="white", ec=_INK, zorder=3))
            inside[v] = canvas.text(plan.signs[v], size=9, zorder=4)
        inside[v].set_position(moved(z))
    # The first projection of a D function is on the side of the dot.
    ends = [(x.slot, path) for x, path in zip(graph.legs, plan.legs)]
    for x, path in zip(graph.lines, plan.lines):
        ends += (x.tail, path), (x.head, path[::-1])
    for (v, n), path in ends:
        if v in boxes and n == 0:
            room = boxes[v] / 2 + 0.03 * (1 + 1j)
            gaps = ((z, z - path[0]) for z in path)
            dot = next(
                (z for z, d in gaps if abs(d.real) > room.real or abs(d.imag) > room.imag), path[-1]
            )
            canvas.axes.plot(*moved(dot), "o", color=_INK, ms=4)
    canvas.bottom = min(z.imag for z in inked) + shift.imag - 0.1
    canvas.right = max(canvas.right, max(z.real for z in inked) + shift.real)


def graphs_of(expr: Expr) -> list[Graph]:
    """A graph for each term, as it stands."""
    context = Context(lambda inner: inner)
    context.names = {x.name for x in expr.free_symbols if x.is_Symbol}
    survey(expr := from_sympy(expr), context)
    terms = read(without_real_conjugates(expr, context), context)
    return [graph_of(x.term) for x in map(tidy, terms) if x] or [Graph(factor=S.Zero)]


def diagram(expr: Any) -> Any:
    """The Yutsis graph of an expression, of a ``Step``, or of every step of a ``Derivation``.

    A circle is a 3j symbol, whose columns run anticlockwise if it has a plus. A line with an
    arrow is a sum over m of (-1)**(j - m), with m at the tail and -m at the head; without one, m
    is the same at both ends. A box is a D function, whose first projection has a dot. The factor
    above a graph makes it equal to its term. Needs the extra ``plot``.

    >>> import racahpy as rp
    >>> figure = rp.diagram(rp.SixJ(*rp.momenta("a b c d e f")))
    >>> len(figure.axes[0].lines)
    6
    """
    if isinstance(expr, Derivation):
        steps = [Step("", expr.expr), *expr.steps]
    else:
        steps = [expr if isinstance(expr, Step) else Step("", as_scalar(expr, "diagram"))]
    pictures = [(rule, graphs_of(step)) for rule, step in steps]
    size = sum(max(graph.size, 1) for _, graphs in pictures for graph in graphs)
    DRAWN_VERTICES.check(size, "the number of vertices to draw")
    canvas = _Canvas()
    for n, (rule, graphs) in enumerate(pictures):
        if rule:
            words = ("= " * bool(n) + f"[{rule}]").split()
            canvas.write([canvas.text(word, style="italic") for word in words])
        for graph in graphs:
            _caption(canvas, graph, graph is graphs[0])
            if graph.size:
                _draw(canvas, graph)
    return canvas.finished()
