"""The sampled probability against evaluations, with its confidence band."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from designer.widgets.plot import Plot, series_pen
from designer.widgets.theme import THEME, colours
from solvers.arrays import Matrix

BAND = 1.96  # standard errors, for 95%


class EstimatePlot(Plot):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__("Sampled estimate", "Evaluations", "pf, with its 95% band", parent)
        self.curve, self.low, self.high = self.plot(symbolSize=4), pg.PlotCurveItem(), pg.PlotCurveItem()
        self._band = pg.FillBetweenItem(self.low, self.high)
        self.addItem(self._band)
        self._recolour()
        THEME.changed.connect(self._recolour)

    def show_estimates(self, rows: Matrix) -> None:
        """Rows of evaluations, pf and cov."""
        evaluations, pf, cov = rows[np.isfinite(rows).all(axis=1) & (rows[:, 1] > 1e-140)].T
        if len(pf) == 1:  # a band needs a width
            evaluations, pf, cov = evaluations * [0.98, 1], pf.repeat(2), cov.repeat(2)
        reach = np.exp(BAND * np.minimum(cov, 1))
        low, high = pf / reach, np.minimum(pf * reach, 1)
        self.curve.setData(evaluations, pf)
        self.low.setData(evaluations, low)
        self.high.setData(evaluations, high)
        if len(pf):
            self.setRange(xRange=(evaluations[0], evaluations[-1]), yRange=(low.min(), high.max()))

    def _recolour(self) -> None:
        self.curve.setPen(series_pen(0))
        self.curve.setSymbolPen(None)
        self.curve.setSymbolBrush(colours().of_series(0))
        self._band.setBrush(pg.mkBrush(colours().of_series(0) + "38"))
