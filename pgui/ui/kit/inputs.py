"""Numbers, choices and sliders. Each reports what the user did, and is silent when updated."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QGridLayout,
    QLabel,
    QSlider,
    QWidget,
)

from pgui.ui.kit.widgets import tip

_Key = QKeySequence.StandardKey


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

    def set_limits(self, low: float, high: float) -> None:
        if (low, high) != (self.minimum(), self.maximum()):
            with QSignalBlocker(self):
                self.setRange(low, high)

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

    def set_reach(self, span: tuple[float, float], limits: tuple[float, float]) -> None:
        """Change how far the slider and the spin box go, without reporting an edit."""
        self.spin.set_limits(*limits)
        with QSignalBlocker(self.slider):
            self.slider.setRange(round(10 * span[0]), round(10 * span[1]))

    def show_value(self, value: float) -> None:
        self.spin.show_value(value)
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(10 * value))
