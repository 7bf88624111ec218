"""How an edit of one beam reaches the other beams of its list. Importing it loads no solver."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from pgui.design import Design
from pgui.hardware.spec import Hardware
from pgui.studies.beams import settings


class Edit:
    """An edit of one beam's request, from ``before`` to ``after``.

    ``own`` names the common settings that this beam keeps to itself. ``of_path`` names those
    measurements among them that set its path, such as receive, apart from the design's.
    """

    def __init__(
        self, before: Design, after: Design, own: Collection[str], of_path: Collection[str]
    ) -> None:
        self._before, self._after = before, after
        common = [name for name in settings.COMMON if name not in own]
        self._for_all = settings.differing(before, after, [*settings.SHARED, *common])
        self._for_path = settings.differing(before, after, of_path)
        has_new_array = before.array is not after.array
        if has_new_array:  # which may clear any common setting in another beam
            self._for_all |= {name: settings.setting(after, name) for name in common}
        self.concerns_others = has_new_array or bool(self._for_all or self._for_path)

    def _measurements_moved(self, hardware: Hardware) -> dict[str, Any]:
        """Where a new channel map took this beam's measurements along, it takes the others' too."""
        old, new = self._before.hardware, self._after.hardware
        same_ports = self._before.array.ports == self._after.array.ports
        moved = settings.differing(self._before, self._after, settings.MEASUREMENTS)
        if not (same_ports and moved and old.channel_map != new.channel_map):
            return {}
        wired = replace(hardware, channel_map=new.channel_map)
        wired = hardware.moved_to(wired, len(self._after.array))
        return {name: getattr(wired, name) for name in settings.MEASUREMENTS}

    def carried_to(self, design: Design, own: Collection[str]) -> Design:
        """Another beam's request after this edit. ``own`` are that beam's own common settings."""
        of_other_path = settings.differing(self._before, design, self._for_path)
        changes = {name: value for name, value in self._for_all.items() if name not in own}
        changes |= {
            name: value
            for name, value in self._for_path.items()
            if name in own and name not in of_other_path
        }
        if "band_hz" in changes:  # the old band may not fit the new array
            design = replace(design, band_hz=None)
        design = settings.on_array_of(design, self._after)
        return settings.with_settings(design, self._measurements_moved(design.hardware) | changes)
