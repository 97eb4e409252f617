import threading

import pytest
from PySide6.QtGui import QGuiApplication

from designer.equations.editor import EquationsEditor
from designer.formulas.pasting import numbers_as_comments
from projects.equations.kind import EquationsKind
from projects.equations.model import EquationsModel
from tests.designer.formulas.driving import hosted, type_in_cell


@pytest.fixture
def editor(qtbot):
    return hosted(qtbot, EquationsEditor(), EquationsModel())


@pytest.fixture
def gate(monkeypatch):
    """Checks off the window's thread wait until it is set; `gate.checked` lists their pages."""
    gate, faults = threading.Event(), EquationsKind.faults
    gate.checked = []

    def held_faults(kind, model):
        if threading.current_thread() is not threading.main_thread():
            gate.checked.append(model.formulas)
            gate.wait(60)
        return faults(kind, model)

    monkeypatch.setattr(EquationsKind, "faults", held_faults)
    yield gate
    gate.set()


def test_pasted_equation_numbers_become_comments(editor):
    QGuiApplication.clipboard().setText("Q = m·(a − b) (1)\r\nb = 2\t(2.1a)\r\na = 3\r\n(3)\r\n")
    editor.text.paste()
    editor.commit()
    assert editor.model.formulas.splitlines() == ["Q = m·(a − b)  # (1)", "b = 2  # (2.1a)", "a = 3  # (3)"]
    assert all(fault.warning for fault in editor.faults)


@pytest.mark.parametrize(
    "text", ["x = sqrt  (2)", "x = y *\t(3)", "x = y (3)", "x = 1  # see  (3)", "x = a(1)\ny = b(2)"]
)
def test_other_brackets_are_pasted_as_they_are(text):
    assert numbers_as_comments(text) == text


def test_a_mistyped_name_is_underlined_and_named_first(editor):
    editor.show_model(EquationsModel(formulas="Q = 5*(T_co - 20)\nQ = 120 - T_c0"))
    assert editor.banner.text().startswith("Line 2, column 11: T_c0 is used only here, and resembles T_co in line 1.")
    assert editor.text.extraSelections()[0].cursor.selectedText() == "T_c0"


def test_enter_goes_down_the_table_unless_the_cell_is_refused(editor):
    editor.show_model(EquationsModel(formulas="a + b = c"))
    type_in_cell(editor.table, "a", "Value", "2")
    assert editor.table.currentIndex() == editor.table.index_of("b", "Value")
    type_in_cell(editor.table, "b", "Value", "[1, x]")
    assert editor.table.current_name == "b"


def test_a_slow_check_leaves_the_editor_free_and_skips_to_the_last_page(qtbot, editor, gate):
    pages = [f"sum(x, i = 1..{count}) = y" for count in (7, 8, 9)]
    for page in pages:
        editor.show_model(EquationsModel(formulas=page))
    assert editor.status.text() == "Checking the formulas…"
    assert editor.table.names == ["x", "y"]
    gate.set()
    qtbot.waitUntil(lambda: editor.status.text() == "1 equation, 2 unknowns", timeout=60_000)
    assert gate.checked == [pages[0], pages[2]]
    assert "Under-determined" in editor.banner.text()


def test_a_slow_check_never_marks_a_later_page(qtbot, editor, gate):
    editor.show_model(EquationsModel(formulas="sum(x, i = 1..7) = y"))
    editor.show_model(EquationsModel(formulas="x = 2"))
    assert editor.status.text() == "1 equation, 1 unknown"
    with qtbot.assertNotEmitted(editor.checker.finished, wait=200):
        gate.set()
