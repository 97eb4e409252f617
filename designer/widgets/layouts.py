"""Arranging widgets."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget


def splitter(orientation: Qt.Orientation, shares: Mapping[QWidget, int], name: str = "") -> QSplitter:
    """Widgets side by side, in proportion to their shares. With a `name`, the window remembers where it was dragged."""
    made = QSplitter(orientation, childrenCollapsible=False)
    made.setObjectName(name)
    for widget in shares:
        made.addWidget(widget)
    made.setSizes([10 * share for share in shares.values()])  # beyond any minimum size, so only the ratio counts
    return made
