"""The solvers of an experiment: a tick for each that applies, and the options of the selected one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QListWidget, QListWidgetItem, QWidget

from designer.widgets.buttons import push_button
from designer.widgets.labels import heading, label, tooltip
from designer.widgets.layouts import scrolling_column
from designer.widgets.option_form import OptionForm
from projects.experiments.plan import MOST_SOLVERS, Entrant, Plan
from solvers.solver import Options, Solver

Check = Qt.CheckState


class _Line(NamedTuple):
    solver: str
    place: int | None = None  # among the plan's entrants, when it is ticked


class SolverList(QWidget):
    edited = Signal(list, str)  # the entrants, and the undo label

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._plan = Plan()
        self._names: Sequence[str] = ()
        self._solvers: Mapping[str, Solver] = {}
        self._lines: list[_Line] = []
        self._shown: object = None
        self.list, self.form, self.about = QListWidget(), OptionForm(), label(role="muted", wrap=True)
        self.list.setAccessibleName("Solvers")
        self.list.setSpacing(2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.again_button = push_button("Add again", self._add_again, "content-duplicate")
        self.again_button.setToolTip("Enter the selected solver once more, to try it with other options")
        self._title = heading("Options")
        self.list.itemChanged.connect(self._tick)
        self.list.currentRowChanged.connect(self._show_options)
        self.form.changed.connect(self._set_options)
        self._lay_out()

    def show_plan(self, plan: Plan, names: Sequence[str]) -> None:
        """`names` are the solvers that apply; one that is ticked stays listed even when it does not."""
        self._plan, self._names = plan, names
        self._lines = [
            line
            for name in dict.fromkeys([*names, *(entrant.solver for entrant in plan.solvers)])
            for line in [_Line(name, k) for k, each in enumerate(plan.solvers) if each.solver == name] or [_Line(name)]
        ]
        self.list.blockSignals(True)
        while self.list.count() < len(self._lines):
            QListWidgetItem(self.list)
        for row in range(self.list.count()):  # spare items are hidden: one may be sending a signal just now
            self.list.item(row).setHidden(row >= len(self._lines))
        for row, (name, place) in enumerate(self._lines):
            item, solver = self.list.item(row), self._solvers.get(name)
            text = name if place is None else plan.labels[place]
            item.setText(f"{text} – {solver.title}" if solver and text == name else text)
            item.setToolTip(tooltip(item.text()))
            item.setCheckState(Check.Unchecked if place is None else Check.Checked)
        self.list.blockSignals(False)
        self._show_options()

    def show_solvers(self, solvers: Mapping[str, Solver]) -> None:
        """Their titles and options, once they have been loaded."""
        if solvers != self._solvers:
            self._solvers = solvers
            self.show_plan(self._plan, self._names)

    def _line(self) -> _Line | None:
        return self._lines[row] if 0 <= (row := self.list.currentRow()) < len(self._lines) else None

    def _show_options(self) -> None:
        line = self._line()
        solver = self._solvers.get(line.solver) if line else None
        entrant = None if line is None or line.place is None else self._plan.solvers[line.place]
        self.again_button.setEnabled(entrant is not None and len(self._plan.solvers) < MOST_SOLVERS)
        self.form.setEnabled(entrant is not None)
        self._title.setText(f"Options of {line.solver}" if line else "Options")
        self.about.setText(solver.help if solver else "" if line else "Select a solver to see its options.")
        if (solver, line, entrant) != self._shown:
            self._shown = solver, line, entrant
            self.form.show_options(solver.options if solver else Options, entrant.options if entrant else {})

    def _tick(self, item: QListWidgetItem) -> None:
        name, place = self._lines[self.list.row(item)]
        self.list.setCurrentItem(item)
        if place is None:
            self.edited.emit([*self._plan.solvers, Entrant(solver=name)], "Add solver")
        else:
            self.edited.emit([each for k, each in enumerate(self._plan.solvers) if k != place], "Remove solver")

    def _add_again(self) -> None:
        if (line := self._line()) and line.place is not None:
            self.edited.emit([*self._plan.solvers, self._plan.solvers[line.place].changed(label="")], "Add solver")
            self.list.setCurrentRow(max(row for row, each in enumerate(self._lines) if each.solver == line.solver))

    def _set_options(self) -> None:
        if (line := self._line()) and line.place is not None:
            options = {name: value for name, value in self.form.values().items() if value is not None}
            entrants = list(self._plan.solvers)
            entrants[line.place] = entrants[line.place].changed(options=options)
            self.edited.emit(entrants, "Set solver option")

    def _lay_out(self) -> None:
        scroll = scrolling_column(self.form, self.about)
        top = QHBoxLayout()
        top.addWidget(heading("Solvers"), 1)
        top.addWidget(self.again_button)
        whole = QGridLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.setHorizontalSpacing(12)
        whole.addLayout(top, 0, 0)
        whole.addWidget(self._title, 0, 1)
        whole.addWidget(self.list, 1, 0)
        whole.addWidget(scroll, 1, 1)
        whole.setColumnStretch(0, 4)
        whole.setColumnStretch(1, 3)
