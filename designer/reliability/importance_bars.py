"""Each variable's share of β², as bars."""

from collections.abc import Mapping

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from designer.widgets.theme import THEME, colours

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
MARGIN = 8


class ImportanceBars(QWidget):
    """The largest first; what does not fit is summed in a last bar."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.shares: list[tuple[str, float]] = []
        self._empty_text = ""
        self.setAccessibleName("Importance")
        self.setMinimumSize(120, 60)
        THEME.changed.connect(self.update)

    def show_shares(self, shares: Mapping[str, float], empty_text: str = "") -> None:
        self.shares, self._empty_text = sorted(shares.items(), key=lambda item: -item[1]), empty_text
        self.setAccessibleDescription(", ".join(f"{name} {share:.0%}" for name, share in self.shares[:10]))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, metrics = colours(), self.fontMetrics()
        line, width = metrics.height() + 6, self.width() - 2 * MARGIN
        with QPainter(self) as painter:
            painter.setPen(QColor(theme.muted))
            painter.drawText(QRectF(MARGIN, 2, width, line), LEFT, "Importance")
            if not self.shares:
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(MARGIN, line, -MARGIN, 0), flags, self._empty_text)
                return
            rows = self._fitting(max(2, (self.height() - 6) // line - 1))
            names = min(max(metrics.horizontalAdvance(name) for name, _ in rows) + MARGIN, width * 2 // 5)
            longest = max(width - names - metrics.horizontalAdvance(" 100%"), 1) / max(share for _, share in rows)
            painter.setPen(QColor(theme.text))
            for row, (name, share) in enumerate(rows, 1):
                top = 6 + row * line
                fitted = metrics.elidedText(name, Qt.TextElideMode.ElideRight, names - 2)
                painter.drawText(QRectF(MARGIN, top, names, line), LEFT, fitted)
                painter.fillRect(QRectF(MARGIN + names, top + 4, share * longest, line - 8), QColor(theme.of_series(0)))
                painter.drawText(QRectF(MARGIN, top, width, line), RIGHT, f"{share:.0%}")

    def _fitting(self, rows: int) -> list[tuple[str, float]]:
        if len(self.shares) <= rows:
            return self.shares
        rest = self.shares[rows - 1 :]
        return [*self.shares[: rows - 1], (f"{len(rest)} more", sum(share for _, share in rest))]
