"""An unexpected exception is logged and shown, and the window carries on."""

import logging
import sys
import threading
import traceback
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

import platformdirs
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from designer.widgets.dialogs import message_box
from projects.version import VERSION

LOG = logging.getLogger("designer")
LOG_BYTES = 500_000


class FailureReporter(QObject):
    """Takes over the exception hooks of every thread until `close`."""

    failed = Signal(str, str)  # one line, and the traceback

    def __init__(self, window: QWidget, folder: Path | None = None) -> None:
        super().__init__(window)
        self.box: QMessageBox | None = None
        self._window = window
        self._log = _log_file(folder or platformdirs.user_log_path("kingpost", appauthor=False))
        self._hooks = sys.excepthook, threading.excepthook
        self._handler = self._log or logging.StreamHandler()
        self._handler.setFormatter(logging.Formatter(f"%(asctime)s Kingpost {VERSION} %(message)s"))
        LOG.addHandler(self._handler)
        # Queued, since the exception may come from another thread or from the middle of a paint.
        self.failed.connect(self._show, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = self._caught
        threading.excepthook = lambda thrown: self._caught(thrown.exc_type, thrown.exc_value, thrown.exc_traceback)

    def close(self) -> None:
        sys.excepthook, threading.excepthook = self._hooks
        LOG.removeHandler(self._handler)
        self._handler.close()

    def _caught(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        report = "".join(traceback.format_exception(kind, error, trace))
        LOG.error("Unexpected exception\n%s", report)
        self.failed.emit(f"{kind.__name__}: {error}"[:400], report)

    def _show(self, summary: str, report: str) -> None:
        if self.box is not None:
            if self.box.isVisible():
                return
            self.box.deleteLater()
        where = f"\n\nThe details are in {self._log.baseFilename}" if self._log else ""
        text = "Kingpost met an unexpected error. Your study is still open, and can be saved."
        self.box = message_box(self._window, QMessageBox.Icon.Critical, text, summary + where)
        self.box.setDetailedText(report)
        self.box.setStandardButtons(QMessageBox.StandardButton.Close)
        self.box.setModal(False)  # an error that recurs must not stand between a person and Save
        self.box.show()


def _log_file(folder: Path) -> RotatingFileHandler | None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return RotatingFileHandler(folder / "kingpost.log", maxBytes=LOG_BYTES, backupCount=1, encoding="utf-8")
    except OSError:
        return None
