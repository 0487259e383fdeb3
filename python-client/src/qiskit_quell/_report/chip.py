"""Draws chips: their qubits, couplers and crosstalk."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from math import ceil, dist
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from .drawing import BLUE, Picture
from .positions import Couplers, positions

_POINTS_PER_INCH = 72
_QUBIT_WIDTH = 0.64
_LARGEST_QUBIT_INCHES = 0.35
_BORDER = 0.55
# Inches between neighbours. At the least, three digits in a qubit are 8 points high.
_LEAST_SPACING, _MOST_SPACING = 0.43, 0.62
_USUAL_INCHES, _MOST_INCHES = 6.4, 24
_LEAST_PANEL_INCHES, _TITLE_INCHES, _KEY_INCHES, _BAR_INCHES = 3.2, 0.55, 0.25, 0.62
_KEY_WIDTH_INCHES, _WIDTHS_INCHES = 1.7, 0.4


@dataclass(frozen=True)
class View:
    """Some or all of a chip's qubits, and where they are."""

    points: Mapping[int, np.ndarray]
    title: str = ""

    @classmethod
    def of(cls, size: int, couplers: Couplers, title: str = "") -> View:
        return cls(dict(enumerate(positions(size, couplers))), title)

    @classmethod
    def of_links(cls, links: Couplers) -> View:
        """For a chip that is not known: only the qubits that are named, with linked ones near."""
        qubits = sorted({qubit for link in links for qubit in link})
        index = {qubit: number for number, qubit in enumerate(qubits)}
        points = positions(len(qubits), sorted({(index[a], index[b]) for a, b in links}))
        return cls(dict(zip(qubits, points, strict=True)))

    def around(self, qubits: Collection[int]) -> View:
        """Those in the rectangle of these qubits, or next to it."""
        if not qubits:
            return self
        inner = np.array([self.points[qubit] for qubit in qubits])
        low, high = inner.min(axis=0) - 1.1, inner.max(axis=0) + 1.1
        near = {q: at for q, at in self.points.items() if (low <= at).all() and (at <= high).all()}
        return View(near, self.title)

    def shows(self, *qubits: int) -> bool:
        return all(qubit in self.points for qubit in qubits)

    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        points = np.array(list(self.points.values()))
        return points.min(axis=0) - _BORDER, points.max(axis=0) + _BORDER


class Panel:
    """One view. Sizes are in units of the distance between neighbours."""

    def __init__(self, axes: Axes, view: View, inches: float) -> None:
        self._axes, self._points, self._unit = axes, view.points, _POINTS_PER_INCH * inches
        low, high = view.corners()
        axes.set(xlim=(low[0], high[0]), ylim=(high[1], low[1]))
        axes.set_axis_off()

    def couplers(self, couplers: Couplers, width: float, **style: Any) -> None:
        segments = [[self._points[a], self._points[b]] for a, b in couplers]
        lines = LineCollection(segments, linewidths=width * self._unit, zorder=1, **style)
        self._axes.add_collection(lines, autolim=False)

    def qubits(
        self,
        qubits: Sequence[int],
        faces: Any = "white",
        rim: str = "#555555",
        rim_width: float = 0.02,
        ink: str = "black",
        width: float = _QUBIT_WIDTH,
    ) -> None:
        if not qubits:
            return
        x, y = np.array([self._points[qubit] for qubit in qubits]).T
        # Where there is room, the couplers get it.
        unit = min(self._unit, _POINTS_PER_INCH * _LARGEST_QUBIT_INCHES / width)
        area, line = (width * unit) ** 2, rim_width * unit
        self._axes.scatter(x, y, area, facecolors=faces, edgecolors=rim, linewidths=line, zorder=2)
        for qubit in qubits:
            size = min(9.5, width * unit * (0.41 if qubit < 1000 else 0.32))
            self._label(self._points[qubit], str(qubit), size=size, color=ink)

    def crosses(self, couplers: Couplers, colour: str) -> None:
        for a, b in couplers:
            x, y = (self._points[a] + self._points[b]) / 2
            size, line = 0.2 * self._unit, 0.055 * self._unit
            self._axes.plot(
                x, y, "x", color=colour, markersize=size, markeredgewidth=line, zorder=3
            )

    def diamonds(self, couplers: Couplers, face: str, rim: str) -> None:
        for a, b in couplers:
            x, y = (self._points[a] + self._points[b]) / 2
            size, line = 0.21 * self._unit, 0.025 * self._unit
            self._axes.plot(x, y, "D", mfc=face, mec=rim, ms=size, mew=line, zorder=2.5)

    def tag(self, coupler: tuple[int, int], text: str, colour: Any) -> None:
        box = {"boxstyle": "round,pad=0.15", "facecolor": colour, "linewidth": 0}
        middle = (self._points[coupler[0]] + self._points[coupler[1]]) / 2
        self._label(middle, text, size=min(10, 0.21 * self._unit), weight="bold", bbox=box)

    def _label(self, at: np.ndarray, text: str, **style: Any) -> None:
        self._axes.text(at[0], at[1], text, ha="center", va="center_baseline", zorder=4, **style)

    def arrow(self, coupler: Sequence[int], spectator: int, strength: float, colour: str) -> None:
        """`strength` is from 0 to 1."""
        ends, goal = np.array([self._points[q] for q in coupler]), self._points[spectator]
        start = ends.mean(axis=0)
        # The arc bends away from the qubit that lies between.
        (dx, dy), (bx, by) = goal - start, min(ends, key=lambda end: dist(end, goal)) - start
        style = {
            "arrowstyle": "-|>",
            "connectionstyle": f"arc3,rad={-0.7 if dx * by > dy * bx else 0.7}",
            "color": colour,
            "linewidth": self._unit * (0.02 + 0.07 * strength),
            "mutation_scale": 0.3 * self._unit,
            "shrinkA": 0,
            "shrinkB": 0.36 * self._unit,
        }
        self._axes.annotate("", tuple(goal), tuple(start), arrowprops=style, zorder=3)


def lay_out(
    views: Sequence[View],
    keys: Sequence[Artist] = (),
    scale: tuple[ScalarMappable, str] | None = None,
    least_spacing: float = _LEAST_SPACING,
    widths: Sequence[tuple[float, str]] = (),
) -> tuple[Picture, list[Panel]]:
    """Views side by side at one size, above a legend of `keys` and a labelled colour scale.

    `widths` are those of blue couplers, each with its meaning, to be shown at their true size.
    """
    extents = np.array([high - low for low, high in (view.corners() for view in views)])
    spacing = max(least_spacing, min(_MOST_SPACING, _USUAL_INCHES / extents.max()))
    spacing = min(spacing, _MOST_INCHES / extents.max())
    sizes = spacing * extents
    slots = np.maximum(sizes[:, 0], _LEAST_PANEL_INCHES) + 0.3
    width = float(slots.sum())
    columns = max(1, int(width / _KEY_WIDTH_INCHES))
    bar = _BAR_INCHES if scale else 0.0
    legend = bar + _KEY_INCHES * ceil(len(keys) / columns)
    footer = legend + _WIDTHS_INCHES * bool(widths) + 0.1
    top = footer + float(sizes[:, 1].max())
    height = top + (_TITLE_INCHES if any(view.title for view in views) else 0.05)
    figure = Picture(figsize=(width, height))

    def box(x: float, y: float, wide: float, high: float) -> tuple[float, float, float, float]:
        return x / width, y / height, wide / width, high / height

    panels = []
    for view, middle, (wide, high) in zip(views, slots.cumsum() - slots / 2, sizes, strict=True):
        bottom = (footer + top - high) / 2
        panels.append(
            Panel(figure.add_axes(box(middle - wide / 2, bottom, wide, high)), view, spacing)
        )
        figure.text(
            middle / width, (top + 0.06) / height, view.title, ha="center", va="bottom", size=11
        )
    if keys:
        figure.legend(
            handles=keys,
            loc="lower center",
            bbox_to_anchor=(0.5, bar / height),
            ncols=columns,
            frameon=False,
            fontsize=9,
            borderaxespad=0,
        )
    if widths:
        unit = _POINTS_PER_INCH * spacing
        figure.legend(
            handles=[
                Line2D([], [], color=BLUE, lw=unit * wide, solid_capstyle="butt", label=meaning)
                for wide, meaning in widths
            ],
            loc="center",
            bbox_to_anchor=(0.5, (legend + _WIDTHS_INCHES / 2) / height),
            ncols=len(widths),
            frameon=False,
            fontsize=9,
            columnspacing=1.2,
        )
    if scale:
        strip = figure.add_axes(box(width / 2 - 1.5, 0.46, 3, 0.11))
        colours = figure.colorbar(scale[0], cax=strip, orientation="horizontal")
        colours.set_ticks([1e-3, 1e-2, 1e-1], labels=["≤ 0.1%", "1%", "≥ 10%"], size=9)
        colours.set_label(scale[1], size=9, labelpad=2)
    return figure, panels
