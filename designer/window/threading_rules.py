"""Two settings of the interpreter that a window with busy threads needs."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

SWITCH_SECONDS = 0.0005
COLLECT_MS = 250
OLDEST = 2


class ThreadingRules(QObject):
    """In force until `close`.

    Each call from Qt into Python waits for the GIL, so a solver that holds it for the usual 5 ms slows a repaint to a
    crawl. And the cycle collector runs on whichever thread allocates, but Qt objects must die on the window's.
    """

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._switch_before = sys.getswitchinterval()
        self._modules_frozen = 0
        self._timer = QTimer(self, interval=COLLECT_MS)
        self._timer.timeout.connect(self._collect)
        self._timer.start()
        sys.setswitchinterval(SWITCH_SECONDS)
        gc.disable()

    def close(self) -> None:
        self._timer.stop()
        sys.setswitchinterval(self._switch_before)
        gc.unfreeze()
        gc.enable()

    def _collect(self) -> None:
        counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
        if due := [generation for generation, (count, threshold) in enumerate(counts) if count > threshold > 0]:
            gc.collect(max(due))
            if max(due) == OLDEST and len(sys.modules) > self._modules_frozen:
                self._modules_frozen = len(sys.modules)
                gc.freeze()  # libraries stay for good, and looking through them again is a visible stall
