"""Yutsis diagrams: every label is there, and none covers another."""

import itertools
import random

import matplotlib.pyplot as plt
import pytest

import racahpy as rp
from tests.algebra.identities import IDENTITIES, expression
from tests.algebra.networks import cubic_graph, network


def checked_labels(figure):
    renderer = figure.canvas.get_renderer()
    texts = [x for x in figure.axes[0].texts if x.get_text().strip()]
    boxes = [x.get_window_extent(renderer).shrunk(0.95, 0.9) for x in texts]
    for (first, a), (second, b) in itertools.combinations(zip(texts, boxes), 2):
        assert not a.overlaps(b), (first, second)
    assert all(figure.bbox.padded(1).contains(*corner) for box in boxes for corner in box.corners())
    plt.close(figure)
    return [x.get_text() for x in texts]


@pytest.mark.parametrize(("vertices", "legs"), [(2, 2), (5, 3), (8, 0), (9, 5), (12, 0), (12, 4)])
def test_networks(vertices, legs):
    rng = random.Random(vertices + legs)
    graph = [[0, 0, 0]]
    while any(len(set(v)) < 3 for v in graph):
        graph = cubic_graph(vertices, legs, rng)
    expr = network(graph, rng)
    labels = checked_labels(rp.diagram(expr))
    for j in (x for x in expr.free_symbols if x.is_nonnegative):
        assert any(rp.latex(j) in label for label in labels)


@pytest.mark.parametrize("name", ["triangle", "Biedenharn-Elliott", "invariant vertex", "LS to jj"])
def test_derivations(name):
    derivation = rp.derive(expression(IDENTITIES[name][0]))
    labels = " ".join(checked_labels(rp.diagram(derivation)))
    assert all(step.rule.split()[0] in labels for step in derivation.steps)
