"""A system and its roots: a curve for one unknown, zero-curves for two, a profile of each root for more."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QStackedWidget, QWidget

from designer.widgets.labels import Placeholder
from designer.widgets.plot import Plot, series_pen
from designer.widgets.theme import THEME, colours
from projects.equations import curves
from solvers.arrays import Matrix
from solvers.roots.system import System

MOST_PROFILES = 40
MOST_NAMED_TICKS = 16


class RootPlot(QStackedWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.plot, self.placeholder = Plot("Roots"), Placeholder()
        self.addWidget(self.placeholder)
        self.addWidget(self.plot)
        self.markers, self.candidate = pg.ScatterPlotItem(), pg.ScatterPlotItem()
        self.curves: list[pg.PlotDataItem] = []
        self._system: System | None = None
        self._roots: Matrix = np.empty((0, 0))
        self._miss: Matrix = self._roots
        self._hint = ""
        THEME.changed.connect(self._draw)

    def show_system(self, system: System | None, roots: Matrix, miss: Matrix | None = None, hint: str = "") -> None:
        """`roots` and `miss` have a point a row. `hint` is shown when there is nothing to draw."""
        self._system, self._roots, self._miss = system, roots, roots[:0] if miss is None else miss
        self._hint = hint or "Equations in one or two unknowns are drawn here."
        self._draw()

    def show_candidate(self, x: np.ndarray) -> None:
        """The best point of a search, where a point can be shown."""
        if len(x) <= 2:
            self.candidate.setData(*self._places(x[None]), symbol="x", size=12, pen=None, brush=colours().warning)

    def _draw(self) -> None:
        system, points = self._system, np.concatenate([self._roots, self._miss])
        self.plot.clear()
        self.curves = []
        self.markers.clear()
        self.candidate.clear()
        if system is None or not system.equations or not (len(system.unknowns) in (1, 2) or len(points)):
            self.placeholder.setText(self._hint)
            self.setCurrentWidget(self.placeholder)
            return
        self.setCurrentWidget(self.plot)
        self.plot.legend().setVisible(len(system.unknowns) <= 2 and len(system.equations) > 1)
        self.plot.getAxis("bottom").setTicks(None)
        self.plot.getAxis("left").setTicks(None)
        if len(system.unknowns) > 2:
            self._draw_profiles(system, points)
            return
        (self._draw_curve if len(system.unknowns) == 1 else self._draw_crossings)(system, curves.spans(system, points))
        self.markers.setData(*self._places(self._roots), size=10, pen=pg.mkPen(colours().base), brush=colours().text)
        self.plot.addItem(self.markers)
        self.plot.addItem(self.candidate, ignoreBounds=True)
        for miss in self._miss:
            self.show_candidate(miss)

    def _draw_curve(self, system: System, spans: list[curves.Span]) -> None:
        x, residuals = curves.residual_curves(system, spans[0])
        self.plot.set_labels(system.names[0], "Left − right")
        self.plot.addItem(pg.InfiniteLine(0, angle=0, pen=pg.mkPen(colours().muted)), ignoreBounds=True)
        values = np.concatenate(residuals)
        low, high = _usual_range(values[np.isfinite(values)])
        for k, y in enumerate(residuals):
            self._add_curve(system, k, x, np.clip(y, low - 50 * (high - low), high + 50 * (high - low)), "finite")
        self.plot.setRange(xRange=spans[0], yRange=(low, high))

    def _draw_crossings(self, system: System, spans: list[curves.Span]) -> None:
        self.plot.set_labels(*system.names)
        for k, (x, y) in enumerate(curves.zero_curves(system, *spans)):
            self._add_curve(system, k, x, y, "pairs")
        self.plot.setRange(xRange=spans[0], yRange=spans[1])

    def _add_curve(self, system: System, k: int, x: np.ndarray, y: np.ndarray, connect: str) -> None:
        line = system.equations[k].line
        shares_line = sum(equation.line == line for equation in system.equations) > 1
        name = f"Equation {k + 1}" if shares_line else f"Line {line}"
        self.curves.append(self.plot.plot(x, y, connect=connect, pen=series_pen(k), name=name))

    def _draw_profiles(self, system: System, points: Matrix) -> None:
        named, places = len(system.unknowns) <= MOST_NAMED_TICKS, np.arange(1, len(system.unknowns) + 1)
        subject = "each root" if len(self._roots) > 1 else "the root" if len(self._roots) else "the nearest miss"
        self.plot.set_labels("Unknown", f"Value at {subject}")
        sizes = np.abs(points).max(axis=0)
        if named and sizes.any() and sizes.max() > 1e3 * sizes[sizes > 0].min():
            points = self._by_magnitude(points, sizes[sizes > 0].min())
        if named:
            self.plot.getAxis("bottom").setTicks([list(zip(places.tolist(), system.names, strict=True))])
        for k, point in enumerate(points[:MOST_PROFILES]):
            dots = {"symbol": "o", "symbolSize": 7, "symbolPen": None, "symbolBrush": colours().of_series(k)}
            self.curves.append(self.plot.plot(places, point, pen=series_pen(k, 1.0), **(dots if named else {})))
        self.plot.fit()

    def _by_magnitude(self, points: Matrix, least: float) -> Matrix:
        """A scale that is logarithmic on either side of zero, for unknowns that are orders apart."""
        first, last = int(np.floor(np.log10(least))), int(np.ceil(np.log10(np.abs(points).max())))
        decades = range(first, min(last, 300) + 1, 1 + (last - first) // 6)
        marks = [0.0, *(sign * 10.0**decade for decade in decades for sign in (1, -1))]
        unit = max(0.1 * 10.0**first, 1e-200 * np.abs(points).max())
        self.plot.getAxis("left").setTicks([[(float(np.arcsinh(mark / unit)), f"{mark:g}") for mark in marks]])
        return np.arcsinh(points / unit)

    @staticmethod
    def _places(points: Matrix) -> tuple[np.ndarray, np.ndarray]:
        return points[:, 0], points[:, 1] if points.shape[1] == 2 else np.zeros(len(points))


def _usual_range(values: np.ndarray) -> curves.Span:
    """A range that shows zero and most of a curve, without following it up a pole."""
    if not len(values):
        return -1.0, 1.0
    low, high = np.clip(np.percentile(values, (6, 94)), -1e100, 1e100)
    low, high = min(low, 0.0), max(high, 0.0)
    margin = 0.15 * (high - low) or 1.0
    return float(low - margin), float(high + margin)
