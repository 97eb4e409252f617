import gc

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from designer.window.threading_rules import ThreadingRules
from tests.designer.window.driver import Driver


@pytest.fixture
def launch(qtbot, monkeypatch, tmp_path):
    """Opens windows that share one fresh home."""
    monkeypatch.setenv("KINGPOST_RECOVERY", str(tmp_path / "recovery"))
    rules, drivers = ThreadingRules(), []

    def launch_window():
        drivers.append(Driver(qtbot, monkeypatch, tmp_path))
        return drivers[-1]

    yield launch_window
    for driver in drivers:
        driver.close()
        driver.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    drivers.clear()
    gc.collect(1)
    rules.close()


@pytest.fixture
def app(launch):
    return launch()
