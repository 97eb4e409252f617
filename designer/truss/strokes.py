"""Many lines, dots or arrows in one call to the painter, straight from arrays of pixels."""

import numpy as np
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from designer.truss.inks import pen
from solvers.arrays import Matrix

FAR = 30_000.0  # the rasterizer's fixed-point coordinates end at 32,767
MOST_FILLED_HEADS = 80

_LINES = PrimitiveArray(QLineF, 4)


def draw_lines(painter: QPainter, stroke: QPen, starts: Matrix, ends: Matrix) -> None:
    if not len(starts):
        return
    _LINES.resize(len(starts))
    lines = _LINES.ndarray()
    lines[:, :2], lines[:, 2:] = starts, ends
    painter.setPen(stroke)
    painter.drawLines(*_LINES.drawargs())


def draw_dots(painter: QPainter, colour: str | QColor, diameter: float, points: Matrix) -> None:
    points = points[(np.abs(points) < FAR).all(axis=1)]
    if len(points):
        painter.setPen(pen(colour, diameter, round_ends=True))
        painter.drawPointsNp(*np.ascontiguousarray(points.T))


def draw_arrows(painter: QPainter, colour: str, tails: Matrix, tips: Matrix, head: float, width: float) -> None:
    along = unit_vectors(tips - tails)
    necks, wings = tips - head * along, 0.36 * head * along[:, ::-1] * (1, -1)
    if len(tips) > MOST_FILLED_HEADS:
        draw_lines(painter, pen(colour), np.vstack([tails, necks + wings, necks - wings]), np.vstack([tips] * 3))
        return
    draw_lines(painter, pen(colour, width), tails, necks + along)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    for corners in np.stack([tips, necks + wings, necks - wings], axis=1).tolist():
        painter.drawConvexPolygon([QPointF(*corner) for corner in corners])


def unit_vectors(vectors: Matrix) -> Matrix:
    units: Matrix = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300)
    return units
