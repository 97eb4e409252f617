"""What the window does for an editor, and what a person does to a table."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


def hosted(qtbot, editor, model):
    """The editor, shown every model that it asks for; `editor.edits` lists the undo labels."""
    editor.edits = []

    def accept(new, label):
        editor.edits.append(label)
        editor.show_model(new)

    qtbot.addWidget(editor)
    editor.edited.connect(accept)
    editor.show_model(model)
    editor.resize(1000, 610)
    editor.show()
    return editor


def click_cell(table, name, title):
    QTest.mouseClick(
        table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(table.index_of(name, title)).center()
    )


def start_typing(table, name, title, text):
    table.setCurrentIndex(table.index_of(name, title))
    QTest.keyClick(table, Qt.Key.Key_F2)
    cell = table.indexWidget(table.currentIndex())
    QTest.keyClicks(cell, text)
    return cell


def type_in_cell(table, name, title, text):
    QTest.keyClick(start_typing(table, name, title, text), Qt.Key.Key_Return)
    QTest.qWait(1)  # Qt takes the text once the key has been handled


def type_lines(edit, text):
    for number, line in enumerate(text.split("\n")):
        if number:
            QTest.keyClick(edit, Qt.Key.Key_Return)
        QTest.keyClicks(edit, line)
