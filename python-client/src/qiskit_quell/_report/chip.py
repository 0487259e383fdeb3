"""Draws a chip."""

from __future__ import annotations

from collections.abc import Sequence
from math import dist
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from .._characterize.scheduling import ExperimentSchedule

Couplers = Sequence[tuple[int, int]]
GREY, RED, BLUE = "#bbbbbb", "#c8281e", "#1f66b0"


def _positions(size: int, couplers: Couplers) -> np.ndarray:
    """Snapshots have no coordinates, so distances on the page follow those on the chip.

    Method: classical scaling, then stress majorization with weights that favour near pairs
    (Gansner, Koren and North, "Graph drawing by stress majorization", 2004). O(size^3).
    """
    ends = np.array(couplers, dtype=np.int32).reshape(-1, 2).T
    graph = coo_array((np.ones(len(couplers)), tuple(ends)), shape=(size, size))
    hops = shortest_path(graph, directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() / 2 + 2
    centre = np.eye(size) - 1 / size
    spreads, axes = np.linalg.eigh(-centre @ hops**2 @ centre / 2)
    points = np.random.default_rng(0).normal(0, 0.01, (size, 2))
    points[:, :size] += (axes * np.sqrt(np.abs(spreads)))[:, ::-1][:, :2]
    weights = np.divide(1, hops**3, out=np.zeros_like(hops), where=hops > 0)
    solver = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(200 if size < 500 else 20):
        pulls = weights * hops / (np.linalg.norm(points[:, None] - points, axis=2) + 1e-9)
        points = solver @ (np.diag(pulls.sum(axis=1)) - pulls) @ points
    return points


class ChipPicture:
    def __init__(self, size: int, couplers: Couplers) -> None:
        self._points = _positions(size, couplers)
        low, high = self._points.min(axis=0) - 0.5, self._points.max(axis=0) + 0.5
        inches = min(0.7, 11 / (high - low).max())
        self._unit = 72 * inches
        self.figure = Figure(figsize=tuple(inches * (high - low)))
        self.axes = self.figure.add_axes(
            (0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1])
        )
        self.axes.set_axis_off()

    def couplers(self, couplers: Couplers, width: float = 0.1, **style: Any) -> LineCollection:
        segments = [self._points[list(coupler)] for coupler in couplers]
        lines = LineCollection(segments, linewidths=width * self._unit, zorder=1, **style)
        self.axes.add_collection(lines, autolim=False)
        return lines

    def qubits(self, faces: Any = "white", ringed: Sequence[int] = (), **style: Any) -> Any:
        area = (0.5 * self._unit) ** 2
        marks = self.axes.scatter(
            self._points[:, 0],
            self._points[:, 1],
            s=area,
            c=faces,
            edgecolors="#555555",
            linewidths=0.5,
            zorder=2,
            **style,
        )
        rings = self._points[list(ringed)].T
        self.axes.scatter(
            rings[0],
            rings[1],
            s=1.3 * area,
            c="none",
            edgecolors=BLUE,
            linewidths=0.09 * self._unit,
            zorder=2,
        )
        for qubit, (x, y) in enumerate(self._points):
            self.axes.text(
                x,
                y,
                str(qubit),
                ha="center",
                va="center_baseline",
                size=0.22 * self._unit,
                zorder=4,
            )
        return marks

    def arrow(self, coupler: Sequence[int], spectator: int, strength: float, color: str) -> None:
        """`strength` is from 0 to 1."""
        ends, goal = self._points[list(coupler)], self._points[spectator]
        start = ends.mean(axis=0)
        # The arc bends away from the qubit that lies between.
        (dx, dy), (bx, by) = goal - start, min(ends, key=lambda end: dist(end, goal)) - start
        style = {
            "arrowstyle": "-|>",
            "connectionstyle": f"arc3,rad={0.6 if dx * by > dy * bx else -0.6}",
            "color": color,
            "linewidth": self._unit * (0.02 + 0.09 * strength),
            "mutation_scale": 0.3 * self._unit,
            "shrinkA": 0,
            "shrinkB": 0.27 * self._unit,
        }
        self.axes.annotate("", goal, start, arrowprops=style, zorder=3)


def schedule_figure(size: int, couplers: Couplers, schedule: ExperimentSchedule) -> Figure:
    picture = ChipPicture(size, couplers)
    picture.couplers(couplers, 0.04, colors=GREY, linestyles="dotted")
    count = len(schedule.batches)
    palette = colormaps["tab10" if count <= 10 else "tab20" if count <= 20 else "turbo"]
    colors = [palette(index if count <= 20 else index / count) for index in range(count)]
    for batch, color in zip(schedule.batches, colors, strict=True):
        picture.couplers(batch, 0.16, colors=color)
    picture.qubits()
    keys = [Line2D([], [], color=c, linewidth=5, label=str(i + 1)) for i, c in enumerate(colors)]
    picture.axes.legend(
        handles=keys,
        title="Batch",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=8,
        frameon=False,
    )
    return picture.figure
