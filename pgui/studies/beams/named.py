"""The list of named beams on one array, as it is edited and saved. Importing it loads no solver."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any, Self

from pgui.common import InputError
from pgui.design import Design
from pgui.hardware.spec import Hardware
from pgui.studies.beams import settings
from pgui.studies.beams.carrying import Edit
from pgui.studies.beams.locking import carried_weights, with_codes
from pgui.studies.saving.saved_result import Kept

MAX_BEAMS = 4096
"""As many as a 12-bit beam index selects. The saved design and the window hold this many."""
MAX_NAME_LENGTH = 100
"""Longer text is a description, and would not fit a table's cell or a page's heading."""
FIRST_NAME = "Beam 1"


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put a beam's name before any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Beam “{name}”: {error}") from None


def require_room(beams: int) -> None:
    """Refuse a list of this many beams if it is too long."""
    if beams > MAX_BEAMS:
        raise InputError(f"A design holds at most {MAX_BEAMS:,} beams, not {beams:,}.")


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """``wanted``, or else that with the first number that makes it new. ``taken`` is casefolded."""
    wanted = wanted[:MAX_NAME_LENGTH].strip()
    if wanted.casefold() not in taken:
        return wanted
    stem, _, last = wanted.rpartition(" ")
    stem, first = (stem, int(last) + 1) if stem and last.isdecimal() else (wanted, 2)
    names = (f"{stem[: MAX_NAME_LENGTH - len(str(n)) - 1]} {n}" for n in count(first))
    return next(name for name in names if name.casefold() not in taken)


class _RequestKey:
    """A design as a dictionary's key. Its hash leaves out the array and the channels' tables,
    which are long, and alike in all beams."""

    def __init__(self, design: Design) -> None:
        self._design = design
        values = tuple(getattr(design, name) for name in settings.DESIGN_FIELDS)
        self._hash = hash((design.beam, design.hardware.objective, values))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _RequestKey) and self._design == other._design


@dataclass(frozen=True, eq=False)
class NamedBeam:
    """One beam of a list.

    Args:
        name: Any printable text. No two beams of a list share one, whatever their case.
        design: The beam's whole request, with the array.
        own: The common settings, such as ``band_hz`` or ``calibration``, that this beam keeps to
            itself when they are changed in another beam.
        locked: Whether its weights stay, and are judged again, when its request changes.
        kept: Its weights and codes, if it has any for this very request.
    """

    name: str
    design: Design
    own: tuple[str, ...] = ()
    locked: bool = False
    kept: Kept | None = None

    def __post_init__(self) -> None:
        name = " ".join(self.name.split())
        if not 0 < len(name) <= MAX_NAME_LENGTH or not name.isprintable():
            raise InputError(
                f"A beam's name needs 1 to {MAX_NAME_LENGTH} printable characters, "
                f"unlike {self.name[: 2 * MAX_NAME_LENGTH]!r}."
            )
        object.__setattr__(self, "name", name)
        if unknown := set(self.own) - set(settings.COMMON):
            raise InputError(f"Beam “{name}”: {min(unknown)} is not a common setting.")
        object.__setattr__(self, "own", tuple(each for each in settings.COMMON if each in self.own))
        if self.kept is not None and self.kept.design != self.design:
            raise InputError(f"Beam “{name}”: its weights belong to another request.")
        if self.locked and self.kept is None:
            raise InputError(f"Beam “{name}” has no weights to lock yet.")

    @cached_property
    def request_key(self) -> Hashable:
        """Equal for beams with equal requests."""
        return _RequestKey(self.design)

    @property
    def key(self) -> Hashable:
        """Equal for beams that have the same result."""
        return self.kept or self.request_key

    def with_lock(self, locked: bool) -> Self:
        """Locked or unlocked. Locking gives loaded weights the hardware's nearest codes."""
        kept = with_codes(self.kept) if locked and self.kept else self.kept
        return replace(self, locked=locked, kept=kept)

    def with_design(self, design: Design) -> Self:
        """With another request. Its weights are dropped, unless they are locked."""
        if design == self.design and design.array is self.design.array:
            return self
        if self.kept is None or not (self.locked or design == self.design):
            return replace(self, design=design, kept=None)
        with naming(self.name):
            return replace(self, design=design, kept=carried_weights(self.kept, design))


@dataclass(frozen=True, eq=False)
class BeamList:
    """Named beams on one array and one board. A design with a single, unnamed beam has none.

    ``selected`` is the place of the beam that the panels show and edit.
    """

    beams: tuple[NamedBeam, ...] = ()
    selected: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "beams", tuple(self.beams))
        require_room(len(self.beams))
        if not 0 <= self.selected < max(len(self.beams), 1):
            raise InputError(f"There is no beam {self.selected + 1} to select.")
        names: set[str] = set()
        for beam in self.beams:
            if beam.name.casefold() in names:
                raise InputError(f"Two beams are named “{beam.name}”.")
            names.add(beam.name.casefold())
            self._check_shared(beam)

    def _check_shared(self, beam: NamedBeam) -> None:
        first, design = self.beams[0], beam.design
        other = design.array is not first.design.array and design.array != first.design.array
        names = ["array"] if other else []
        if design.hardware is not first.design.hardware:
            names += settings.differing(first.design, design, settings.SHARED)
        if names:
            raise InputError(
                f"The beams of a design share one array and one board, but “{first.name}” and "
                f"“{beam.name}” differ in their {names[0].replace('_', ' ')}."
            )

    @classmethod
    def of(cls, designs: Mapping[str, Design]) -> Self:
        """From each beam's name and request. A common setting that differs from the first beam's
        is that beam's own."""
        first = next(iter(designs.values()), None)
        return cls(
            tuple(
                NamedBeam(name, design, tuple(settings.differing(first, design, settings.COMMON)))
                for name, design in designs.items()
                if first is not None
            )
        )

    def compacted(self) -> Self:
        """With one object for equal hardware, so that a file holds each calibration once."""
        by_identity: dict[int, Hardware] = {}
        by_value: dict[Hardware, Hardware] = {}
        changed = {}
        for index, beam in enumerate(self.beams):
            own = beam.design.hardware
            if id(own) not in by_identity:
                by_identity[id(own)] = by_value.setdefault(own, own)
            design = beam.design
            if by_identity[id(own)] is not own:
                design = replace(design, hardware=by_identity[id(own)])
            if design is not beam.design or (beam.kept and beam.kept.design is not design):
                kept = beam.kept and replace(beam.kept, design=design)
                changed[index] = replace(beam, design=design, kept=kept)
        return self.replacing(changed) if changed else self

    def __len__(self) -> int:
        return len(self.beams)

    def __iter__(self) -> Iterator[NamedBeam]:
        return iter(self.beams)

    def __getitem__(self, index: int) -> NamedBeam:
        return self.beams[index]

    @property
    def current(self) -> NamedBeam:
        """The selected beam."""
        return self.beams[self.selected]

    @property
    def names(self) -> list[str]:
        return [beam.name for beam in self.beams]

    def index_of(self, name: str) -> int:
        """The place of the beam of this name, whatever its case."""
        names = [each.casefold() for each in self.names]
        if (wanted := " ".join(name.split()).casefold()) not in names:
            raise InputError(f"No beam is named “{name}”.")
        return names.index(wanted)

    def common_value(self, name: str) -> Any:
        """A common setting as those beams have it that follow the design, or as the first does."""
        model = next((beam for beam in self.beams if name not in beam.own), self.beams[0])
        return settings.setting(model.design, name)

    def _is_common(self, name: str, value: object) -> bool:
        """Whether some beam follows the design in this setting, and so has this value."""
        return any(name not in beam.own for beam in self) and value == self.common_value(name)

    @property
    def common_design(self) -> Design:
        """The selected beam's request, with the design's common settings in place of its own."""
        values = {name: self.common_value(name) for name in self.current.own}
        return settings.with_settings(self.current.design, values)

    def adopted(self, name: str, kept: Kept) -> NamedBeam:
        """A study's result as a beam for this list. If the array, the board or a common setting
        has changed since, the beam takes those of the list, and is left to be solved."""
        model = self.common_design
        with naming(name):
            design = settings.on_array_of(kept.design, model)
            changes = settings.differing(design, model, (*settings.SHARED, *settings.COMMON))
            design = settings.with_settings(design, changes)
        return NamedBeam(name, kept.design, kept=kept).with_design(design)

    def with_own(self, places: Collection[int], names: Collection[str], is_own: bool) -> Self:
        """These beams keep these common settings to themselves, or follow the design again."""
        changed = {}
        for index in places:
            beam = self.beams[index]
            if is_own:
                changed[index] = replace(beam, own=(*beam.own, *names))
                continue
            with naming(beam.name):
                common = {name: self.common_value(name) for name in names if name in beam.own}
                design = settings.with_settings(beam.design, common)
            own = tuple(name for name in beam.own if name not in names)
            changed[index] = replace(beam.with_design(design), own=own)
        return self.replacing(changed)

    def selecting(self, index: int) -> Self:
        return replace(self, selected=index)

    def replacing(self, beams: Mapping[int, NamedBeam]) -> Self:
        """With other beams in these places."""
        return replace(self, beams=tuple(beams.get(i, beam) for i, beam in enumerate(self.beams)))

    def edited(self, design: Design) -> Self:
        """With this request for the selected beam. Its array, its board and its changes to the
        common settings go to the other beams too. A beam that cannot follow is refused by name."""
        current = self.current
        if design is current.design:
            return self
        of_path = [
            name
            for name in settings.MEASUREMENTS
            if name in current.own
            and not self._is_common(name, settings.setting(current.design, name))
        ]
        edit = Edit(current.design, design, current.own, of_path)
        beams = {self.selected: current.with_design(design)}
        for index, beam in enumerate(self.beams if edit.concerns_others else ()):
            if index != self.selected:
                with naming(beam.name):
                    carried = edit.carried_to(beam.design, beam.own)
                beams[index] = beam.with_design(carried)
        return self.replacing(beams)

    def with_weights(self, kept: Kept | None) -> Self:
        """With these weights for the selected beam. With none it is no longer locked."""
        locked = self.current.locked and kept is not None
        return self.replacing({self.selected: replace(self.current, kept=kept, locked=locked)})

    def adding(self, beams: Iterable[NamedBeam], at: int | None = None) -> Self:
        """With more beams, before the place ``at`` or at the end. A name in use gets a number."""
        added, taken = list(beams), {name.casefold() for name in self.names}
        require_room(len(self) + len(added))
        for place, beam in enumerate(added):
            added[place] = beam = replace(beam, name=unused_name(beam.name, taken))
            taken.add(beam.name.casefold())
        at = len(self) if at is None else at
        selected = self.selected + len(added) * (at <= self.selected < len(self))
        return type(self)((*self.beams[:at], *added, *self.beams[at:]), selected)

    def reordered(self, order: Sequence[int]) -> Self:
        """The beams of these places alone, in this order. The selection stays with its beam, or
        else goes to the next one."""
        if not order:
            raise InputError("A design needs at least one beam.")
        nearest = min(order, key=lambda i: (i < self.selected, abs(i - self.selected)))
        return type(self)(tuple(self.beams[i] for i in order), list(order).index(nearest))

    def without(self, places: Collection[int]) -> Self:
        return self.reordered([i for i in range(len(self)) if i not in places])
