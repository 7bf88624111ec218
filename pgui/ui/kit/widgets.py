"""Small controls. Each reports what the user did, and is silent when only being updated."""

from __future__ import annotations

import html
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSlider,
    QStyle,
    QStyleOptionToolButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

_Key = QKeySequence.StandardKey


def tip(widget: QWidget, text: str) -> None:
    """A tooltip that wraps, and that a screen reader can find."""
    widget.setToolTip(f"<p>{html.escape(text)}</p>" if text else "")
    widget.setAccessibleDescription(text)


def plain_label(text: str = "", wrap: bool = True) -> QLabel:
    label = QLabel(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def button(text: str, about: str, action: Callable[[], object]) -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    tip(widget, about)
    widget.clicked.connect(lambda: action())
    return widget


def row(*items: QWidget | str | None) -> QWidget:
    """Side by side. A string labels the next widget, and None takes up the spare room."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for item, following in zip(items, (*items[1:], None), strict=True):
        if item is None:
            layout.addStretch()
        elif isinstance(item, str):
            layout.addWidget(label := QLabel(item))
            if isinstance(following, QWidget):
                label.setBuddy(following)
        else:
            layout.addWidget(item)
    return holder


def column(
    holder: QWidget, *widgets: QWidget, margin: int = 0, grows: QWidget | None = None
) -> QVBoxLayout:
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget, int(widget is grows))
    return layout


def form(holder: QWidget) -> QFormLayout:
    layout = QFormLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(4)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return layout


class Spin(QDoubleSpinBox):
    """A number with its unit. With ``none``, the lowest position shows that word, for None.

    A step up from there goes to ``usual``.
    """

    edited = Signal(object)

    def __init__(
        self,
        low: float,
        high: float,
        decimals: int,
        unit: str,
        about: str,
        value: float | None = None,
        step: float = 1.0,
        none: str = "",
        usual: float | None = None,
    ) -> None:
        super().__init__()
        self._usual = low if usual is None else usual
        self.setKeyboardTracking(False)
        self.setAccelerated(True)
        self.setDecimals(decimals)
        self.setRange(low - step if none else low, high)
        self.setSingleStep(step)
        self.setSuffix(unit)
        self.setSpecialValueText(none)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("-000.0 dB") + 24)
        tip(self, about)
        self.show_value(value)
        self.valueChanged.connect(lambda: self.edited.emit(self.number))

    @property
    def number(self) -> Any:
        if self.specialValueText() and self.value() == self.minimum():
            return None
        return self.value() if self.decimals() else int(self.value())

    def show_value(self, value: float | None) -> None:
        if value != self.number:
            with QSignalBlocker(self):
                self.setValue(self.minimum() if value is None else value)

    def stepBy(self, steps: int) -> None:
        if self.number is None and steps > 0:
            self.setValue(self._usual)
        else:
            super().stepBy(steps)

    def validate(self, text: str, pos: int) -> Any:
        """Take a point or a comma as the decimal mark, never as a thousands separator."""
        if text == self.specialValueText():
            return QValidator.State.Acceptable, text, pos
        mark = self.locale().decimalPoint()
        return super().validate(text.replace(",", mark).replace(".", mark), pos)

    def event(self, event: QEvent) -> bool:
        """Undo and redo are the window's, unless there is typing to take back."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            undoes = event.matches(_Key.Undo) and not self._half_typed
            if undoes or event.matches(_Key.Redo):
                event.ignore()
                return False
        return super().event(event)

    @property
    def _half_typed(self) -> bool:
        if self.number is None:
            return self.text() != self.specialValueText()
        return self.cleanText() != self.textFromValue(self.value())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():  # otherwise the wheel is scrolling the panel
            super().wheelEvent(event)
        else:
            event.ignore()


class Choice(QComboBox):
    """One of some keys, each shown by its label."""

    edited = Signal(object)

    def __init__(self, options: Mapping[Any, str], about: str) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(min(max(map(len, options.values()), default=8), 13))
        tip(self, about)
        self._options: dict[Any, str] = {}
        self.set_options(options)
        self.currentIndexChanged.connect(lambda: self.edited.emit(self.key))

    @property
    def key(self) -> Any:
        return list(self._options)[self.currentIndex()] if self._options else None

    def set_options(self, options: Mapping[Any, str]) -> None:
        if list(options.items()) != list(self._options.items()):
            with QSignalBlocker(self):
                self._options = dict(options)
                self.clear()
                self.addItems(list(options.values()))

    def pick(self, key: object) -> None:
        """Choose, as the user would."""
        self.setCurrentIndex(list(self._options).index(key))

    def show_key(self, key: object) -> None:
        with QSignalBlocker(self):
            self.pick(key if key in self._options else next(iter(self._options)))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class SliderRow(QWidget):
    """A name and a spin box over a slider in tenths. With ``switch`` the name is a check box.

    The spin box reaches over ``limits``; the slider over the more usual ``span``.
    """

    edited = Signal(object)

    def __init__(
        self,
        name: str,
        unit: str,
        span: tuple[float, float],
        limits: tuple[float, float],
        about: str,
        switch: bool = False,
    ) -> None:
        super().__init__()
        self.spin = Spin(*limits, 2, unit, about, step=0.5)
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(20)
        self.slider.setSingleStep(5)
        self.slider.setRange(round(10 * span[0]), round(10 * span[1]))
        self.slider.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.switch = QCheckBox(name)
        title = self.switch if switch else QLabel(name)
        if isinstance(title, QLabel):
            title.setBuddy(self.spin)
        for widget in (self.slider, self.spin):
            widget.setAccessibleName(name.replace("&", ""))
        for each in (title, self.slider):
            tip(each, about)
        self.spin.setFixedWidth(self.fontMetrics().horizontalAdvance("-100.00 dB") + 32)
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setVerticalSpacing(0)
        self.grid.setColumnStretch(0, 1)
        self.grid.addWidget(title, 0, 0)
        self.grid.addWidget(self.spin, 0, 2)
        self.grid.addWidget(self.slider, 1, 0, 1, 3)
        self.spin.edited.connect(self.edited)
        self.slider.valueChanged.connect(lambda tenths: self.edited.emit(tenths / 10))

    def show_value(self, value: float) -> None:
        self.spin.show_value(value)
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(10 * value))


class Lazy(QWidget):
    """Holds a widget that is built when it is first needed, so that the window opens fast."""

    def __init__(self, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._build, self._layout = build, column(self)
        self.built: QWidget | None = None

    @property
    def content(self) -> Any:
        if self.built is None:
            self.built = self._build()
            self._layout.addWidget(self.built)
        return self.built

    def showEvent(self, event: QShowEvent) -> None:
        self.content.show()


class _Heading(QToolButton):
    def initStyleOption(self, option: QStyleOptionToolButton) -> None:
        """Its arrow shows that it is open, so it need not look pressed."""
        super().initStyleOption(option)
        option.state &= ~QStyle.StateFlag.State_On


class Fold(QWidget):
    """A heading that opens and closes its section."""

    def __init__(self, title: str, build: Callable[[], QWidget], is_open: bool = False) -> None:
        super().__init__()
        self.title, self.body = title, Lazy(build)
        self.heading = _Heading(self, autoRaise=True)
        self.heading.setCheckable(True)
        self.heading.setText(title)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        font = self.heading.font()
        font.setBold(True)
        self.heading.setFont(font)
        self.body.setContentsMargins(8, 0, 2, 4)
        column(self, self.heading, self.body)
        self.heading.toggled.connect(self._open)
        self.heading.setChecked(is_open)
        self._open(is_open)

    def _open(self, is_open: bool) -> None:
        self.heading.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.body.setVisible(is_open)

    def set_in_use(self, in_use: bool) -> None:
        """Show that a closed section holds something other than its defaults."""
        self.heading.setText(f"{self.title} (set)" if in_use else self.title)
