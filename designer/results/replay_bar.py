"""A slider that steps through a run's history, and a button that plays it."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QSlider, QWidget

from designer.widgets.buttons import tool_button
from designer.widgets.labels import label, restyle
from designer.widgets.theme import icon
from projects.history import History

PLAY_MS = 4000
FRAME_MS = (33, 300)  # the shortest and the longest


class ReplayBar(QWidget):
    """Its last position, one beyond the history's rows, is the result itself."""

    moved = Signal(object)  # a row of the history, or None at the end

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._history = History()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        self.play_button = tool_button("play", "Replay the run", self._toggle)
        self.slider, self._place = QSlider(Qt.Orientation.Horizontal), label(role="muted")
        self.slider.setAccessibleName("Moment of the run")
        self.slider.valueChanged.connect(self._move)
        self._place.setMinimumWidth(self.fontMetrics().horizontalAdvance("evaluation 000,000"))
        self._place.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 1, 8, 1)
        row.addWidget(self.play_button)
        row.addWidget(self.slider, 1)
        row.addWidget(self._place)

    def show_history(self, history: History) -> None:
        self._history = history
        self._set_playing(False)
        self.slider.blockSignals(True)
        self.slider.setRange(0, len(history))
        self.slider.setValue(len(history))
        self.slider.blockSignals(False)
        self.setEnabled(len(history) > 0)
        self._show_place(None)

    def hideEvent(self, event: QHideEvent) -> None:
        self._set_playing(False)

    def _toggle(self) -> None:
        if not self._timer.isActive() and self.slider.value() == self.slider.maximum():
            self.slider.setValue(0)
        self._set_playing(not self._timer.isActive())

    def _set_playing(self, playing: bool) -> None:
        self.play_button.setIcon(icon("pause" if playing else "play"))
        if playing:
            self._timer.start(min(FRAME_MS[1], max(FRAME_MS[0], PLAY_MS // max(1, len(self._history)))))
        else:
            self._timer.stop()

    def _advance(self) -> None:
        self.slider.setValue(self.slider.value() + max(1, len(self._history) * self._timer.interval() // PLAY_MS))
        if self.slider.value() == self.slider.maximum():
            self._set_playing(False)

    def _move(self, position: int) -> None:
        row = position if position < len(self._history) else None
        self._show_place(row)
        self.moved.emit(row)

    def _show_place(self, row: int | None) -> None:
        result = "result" if len(self._history) else ""
        self._place.setText(result if row is None else f"evaluation {self._history.evaluations[row]:,}")
        restyle(self._place, "role", "muted" if row is None else "warning")
