"""A preview of a table of patterns, with controls over each column that say what it holds."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from pgui.ui.kit.inputs import Choice, Spin

if TYPE_CHECKING:
    from pgui.formats.patterns.plain_tables import Sample
    from pgui.formats.patterns.readers.chamber_columns import Title

_PREVIEW_ROWS, _PREVIEW_COLUMNS, _CELL_LENGTH = 50, 130, 40
_ANGLE = {"deg": "degrees", "rad": "radians"}
_LEVEL = {"dbi": "dBi", "dbd": "dBd", "dbr": "relative dB", "dbm": "dBm", "linear": "linear"}
_ROLES: dict[str, tuple[str, dict[str, str]]] = {
    "skip": ("not read", {}),
    "theta": ("θ, or the angle", _ANGLE),
    "phi": ("φ", _ANGLE),
    "gain": ("gain", _LEVEL),
    "power": ("power", _LEVEL),
    "amplitude": ("amplitude", _LEVEL),
    "phase": ("phase", _ANGLE),
    "real": ("real part", {}),
    "imag": ("imaginary part", {}),
    "complex": ("complex value", {}),
    "port": ("port", {}),
    "frequency": ("frequency", {"ghz": "GHz", "mhz": "MHz", "hz": "Hz"}),
    "polarization": ("polarization", {}),
}
"""By its name in a mapping, each role's label and the units that it may have."""
_VALUE_ROLES = ("gain", "power", "amplitude", "phase", "real", "imag", "complex")
_SHOWN_AS = {"re": "real", "im": "imag", "directivity": "power", "level": "amplitude"}
_SHOWN_AS |= {"normalised": "amplitude", "angle": "theta", "azimuth": "theta", "elevation": "theta"}
_COMPONENTS = {
    "": "as titled",
    "copol": "co-polar",
    "xpol": "cross-polar",
    "etheta": "Eθ",
    "ephi": "Eφ",
    "l3x": "Ludwig-3 x",
    "l3y": "Ludwig-3 y",
    "hpol": "H-pol",
    "vpol": "V-pol",
    "rhcp": "RHCP",
    "lhcp": "LHCP",
    "ex": "Ex",
    "ey": "Ey",
    "ez": "Ez",
    "total": "total",
}


class ColumnControls:
    """What one column is read as. ``port`` counts from 1, and is None for a file's only port."""

    def __init__(self, name: str, role: str, port: int | None) -> None:
        labels = {key: label for key, (label, _) in _ROLES.items()}
        self.role = Choice(labels, f"What the column {name} holds.")
        self.unit = Choice({"": "as titled"}, f"The unit of {name}, if its title gives none.")
        self.component = Choice(_COMPONENTS, f"The component of the field that {name} holds.")
        self.port = Spin(1, 16_384, 0, "", f"The port that {name} is of.", port, none="the only")
        self.role.show_key(role)
        self.role.edited.connect(self._follow_role)
        self._follow_role()

    @property
    def widgets(self) -> tuple[Choice | Spin, ...]:
        return self.role, self.unit, self.component, self.port

    def _follow_role(self) -> None:
        units = _ROLES[self.role.key][1]
        self.unit.set_options({"": "as titled"} | units)
        self.unit.setEnabled(bool(units))
        for control in (self.component, self.port):
            control.setEnabled(self.role.key in _VALUE_ROLES)

    @property
    def name(self) -> str:
        """In a mapping, such as ``gain_etheta_dbi_p2``."""
        is_value = self.role.key in _VALUE_ROLES
        port = f"p{self.port.number}" if is_value and self.port.number else ""
        words = self.role.key, self.component.key * is_value, self.unit.key, port
        return "_".join(filter(None, words))


def _shown_roles(titles: list[Title]) -> list[str]:
    """Only the first of several angles can be the swept one."""
    roles = [_SHOWN_AS.get(title.role, title.role) for title in titles]
    roles = [role if role in _ROLES else "skip" for role in roles]
    return ["skip" if r == "theta" and r in roles[:n] else r for n, r in enumerate(roles)]


class ColumnRoles(QTableWidget):
    """``answers`` stays empty, and the titles speak for themselves, until a control is changed."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setAccessibleName("The table, and what each column is read as")
        self.columns: list[ColumnControls] = []
        self._as_titled: list[str] = []

    def show_sample(self, sample: Sample) -> None:
        table, titles = sample.table, sample.titles[:_PREVIEW_COLUMNS]
        count, rows = min(len(table.titles), _PREVIEW_COLUMNS), table.rows[:_PREVIEW_ROWS]
        heads = ["Read as", "Unit", "Component", "Port"]
        self.setRowCount(0)
        self.setColumnCount(count)
        self.setRowCount(len(heads) + len(rows))
        self.setHorizontalHeaderLabels([table.title(place) for place in range(count)])
        self.setVerticalHeaderLabels([*heads, *map(str, table.lines[: len(rows)])])
        roles = _shown_roles(titles)
        own = zip(titles, roles, strict=True)
        labels = list(dict.fromkeys(title.label for title, role in own if role in _VALUE_ROLES))
        self.columns = []
        for place, (title, role) in enumerate(zip(titles, roles, strict=True)):
            is_port = len(labels) > 1 and role in _VALUE_ROLES
            port = labels.index(title.label) + 1 if is_port else None
            self.columns.append(ColumnControls(table.title(place), role, port))
            for row, control in enumerate(self.columns[-1].widgets):
                control.edited.connect(self.edited)
                self.setCellWidget(row, place, control)
        for row, cells in enumerate(rows, len(heads)):
            for place in range(count):
                self.setItem(row, place, QTableWidgetItem(cells[place][:_CELL_LENGTH]))
        self._as_titled = [column.name for column in self.columns]
        self.resizeColumnsToContents()

    @property
    def answers(self) -> dict[str, str]:
        """As ``--columns`` takes them. Columns of values are named all together or not at all."""
        names = [column.name for column in self.columns]
        changed = [pair for pair in zip(names, self._as_titled, strict=True) if pair[0] != pair[1]]
        with_values = any(name.startswith(_VALUE_ROLES) for pair in changed for name in pair)
        places = defaultdict(list)
        for number, name in enumerate(names if changed else (), 1):
            if with_values or not name.startswith(_VALUE_ROLES):
                places[name].append(str(number))
        return {name: "+".join(numbers) for name, numbers in places.items()}
