"""Icons drawn from the Material Design font that QtAwesome ships.

QtAwesome itself is not imported: with QtPy and its six other fonts, it would take a fifth of the window's start.
"""

import json
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPixmap

FONT = "materialdesignicons6-webfont"
GLYPH_SHARE = 0.92  # of the icon's height


@cache
def _font() -> tuple[str, dict[str, str]]:
    """The font's family, and the hexadecimal code of each glyph by name."""
    package = find_spec("qtawesome")
    assert package is not None and package.origin is not None
    folder = Path(package.origin).parent / "fonts"
    loaded = QFontDatabase.addApplicationFont(str(next(folder.glob(f"{FONT}*.ttf"))))
    codes = json.loads(next(folder.glob(f"{FONT}*.json")).read_bytes())
    return QFontDatabase.applicationFontFamilies(loaded)[0], codes


class Glyph(QIconEngine):
    """Asks `colour(enabled)` each time that it is painted, so it follows the theme."""

    def __init__(self, name: str, colour: Callable[[bool], str]) -> None:
        super().__init__()
        self._name, self._colour = name, colour
        self._character = chr(int(_font()[1][name], 16))

    def clone(self) -> "Glyph":
        return Glyph(self._name, self._colour)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        font = QFont(_font()[0])
        font.setPixelSize(max(1, round(GLYPH_SHARE * min(rect.width(), rect.height()))))
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
        painter.save()
        painter.setFont(font)
        painter.setPen(QColor(self._colour(mode != QIcon.Mode.Disabled)))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, self._character)
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        drawn = QPixmap(size)
        drawn.fill(Qt.GlobalColor.transparent)
        painter = QPainter(drawn)
        self.paint(painter, drawn.rect(), mode, state)
        painter.end()
        return drawn
