"""The columns of a table of beams: one for each setting in which beams may differ."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import MISSING, dataclass, fields, is_dataclass
from types import NoneType
from typing import Any, get_args, get_type_hints

from pgui.antenna.polarization import LABELS
from pgui.antenna.radiator import GAIN_LABELS
from pgui.design import METHODS, Design
from pgui.formats.beam_tables import cells
from pgui.formats.beam_tables.cells import Cell, Choice, Number
from pgui.hardware.spec import Hardware
from pgui.studies.beams import settings
from pgui.studies.beams.named import BeamList, NamedBeam
from pgui.studies.saving.requests import name_of
from pgui.synthesis.beam import Beam
from pgui.synthesis.regions.kinds import REGIONS
from pgui.synthesis.shaping import SHAPES

AS_SAVED = "saved"
"""In place of a file, this keeps the measurements that the design's beam of that name has."""
_DEFAULTS = {f.name: f.default for kind in (Beam, Hardware, Design) for f in fields(kind)}
_SUFFIX_UNITS = {"deg": "°", "db": "dB", "dbi": "dBi", "dbm": "dBm", "km": "km"}


@dataclass(frozen=True, eq=False)
class Column:
    """``setting`` is a field of a beam, its hardware or its design, and ``part`` a field of that.

    ``spellings`` are the titles that people give it, and ``qualifiers`` the words that they may
    add, both as in ``Quantity``. ``no_value`` is what a cell says for no value.
    """

    setting: str
    label: str
    cell: Cell
    spellings: str = ""
    qualifiers: str = ""
    no_value: str = "none"
    part: str = ""

    @property
    def key(self) -> str:
        """Its title in the files that we write."""
        return self.part or {"gain": "gain_kind"}.get(self.setting, self.setting)

    @property
    def unit(self) -> str:
        return self.cell.unit if isinstance(self.cell, Number) else ""

    @property
    def title(self) -> str:
        """Its title in the window."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def value_in(self, design: Design) -> Any:
        value = settings.setting(design, self.setting)
        return getattr(value, self.part) if self.part and value is not None else value

    def text_of(self, beam: NamedBeam) -> str:
        """A measurement has no text of its own, so that of a beam that follows the design is ""."""
        value = self.value_in(beam.design)
        if isinstance(self.cell, cells.Measurement):
            return "" if self.setting not in beam.own else AS_SAVED if value else self.no_value
        if self.setting == "height_deg" and not REGIONS[beam.design.beam.region].has_height:
            return self.no_value
        is_empty = value is None or (self.cell.empty is not None and value == self.cell.empty)
        return self.no_value if is_empty else self.cell.text(value)

    def is_used(self, beams: BeamList) -> bool:
        """Whether any beam asks for this, or for a common setting, has its own."""
        if self.setting in settings.COMMON:
            return any(self.setting in beam.own for beam in beams)
        default = None if self.part else _DEFAULTS[self.setting]
        return default is MISSING or any(self.value_in(b.design) != default for b in beams)


_AIMED = "beam angle center centre scan steer steering pointing direction boresight"
_WIDE = "beam mainlobe main lobe sector coverage full required req 3 db 3db"
_AT_MOST = "max maximum limit required req desired target spec ceiling level peak"
_AT_LEAST = "min minimum lowest required req target spec edge eoc coverage beam"


def _angle(setting: str, label: str, spellings: str, qualifiers: str, free: bool = False) -> Column:
    return Column(setting, label, Number("°", free), spellings, qualifiers, "auto")


def _ceiling(setting: str, label: str, spellings: str) -> Column:
    return Column(setting, label, Number("dB"), spellings, _AT_MOST)


def _plain(keys: Any) -> dict[str, str]:
    return {key: key for key in keys}


_SHAPES = SHAPES | {"difference": "Difference"}
_OTHER_SHAPES = {"sum": "flat", "σ": "flat", "csc²": "csc2", "cosecant": "csc2"}
_OTHER_SHAPES |= dict.fromkeys(("diff", "delta", "δ"), "difference")

_LISTED = (
    Column("region", "Region", Choice(_plain(REGIONS))),
    _angle(
        "center_deg", "Centre",
        "center centre azimuth az theta θ angle direction scan steer steering pointing",
        f"{_AIMED} azimuth az theta θ",
    ),
    _angle("elevation_deg", "Elevation", "elevation elev el", _AIMED),
    _angle(
        "beamwidth_deg", "Beamwidth",
        "beamwidth width bw hpbw half_power_beamwidth half_power_width", f"{_WIDE} azimuth az h",
    ),
    _angle(
        "height_deg", "Height",
        "height " + " ".join(
            f"{up}_{width}"
            for up in ("elevation", "el", "vertical", "v")
            for width in ("beamwidth", "width", "bw", "hpbw")
        ),
        f"{_WIDE} box", free=True,
    ),
    _ceiling("sll_db", "dSLL", "sll dsll sidelobe sidelobes side_lobe side_lobes"),
    Column("required_g0_dbi", "Required G0", Number("dBi"), "g0 gain", _AT_LEAST),
    Column("required_eirp_dbm", "Required EIRP", Number("dBm"), "eirp", _AT_LEAST),
    Column("objective", "Objective", Choice({"gain": "G0", "eirp": "EIRP"}), "maximize maximise"),
    _angle("transition_deg", "Transition", "transition transition_width", "", free=True),
    Column("shape", "Shape", Choice(_SHAPES, _OTHER_SHAPES), "", "beam"),
    Column("orbit_height_km", "Orbit height", Number("km"), "orbit_height orbit altitude", "km"),
    Column("difference_axis", "Difference axis", Choice({"azimuth": "az", "elevation": "el"})),
    _ceiling("null_db", "Null", "null null_depth"),
    _ceiling("ripple_db", "Ripple", "ripple"),
    Column("keep_outs", "Keep-outs", cells.KeepOuts(), "keep_out keepout keepouts"),
    Column("mask", "Mask", cells.MaskCell(), "", "file"),
    Column("corners_deg", "Polygon", cells.Corners(), "polygon corners", "file deg"),
    _ceiling("cross_db", "Cross-polar", "cross cross_polar cross_pol xpol x_pol crosspol"),
    _ceiling("back_db", "Back lobes", "back back_lobe back_lobes backlobe"),
    _ceiling("axial_ratio_db", "Axial ratio", "axial_ratio ar"),
    _ceiling("max_reflection_db", "Reflection", "reflection active_reflection"),
    Column(
        "noise", "Required G/T", Number("dB/K"), "g_t g_over_t", f"{_AT_LEAST} k",
        part="required_g_over_t_db",
    ),
    Column("polarization", "Polarization", Choice(LABELS, may_be_empty=True), "polarisation pol",
           no_value="auto"),
    _angle("cut_phi_deg", "Cut φ", "cut_phi phi φ", "cut", free=True),
    Column("band_hz", "Band", cells.Band(), "band", "frequency freq hz ghz mhz"),
    *(
        Column(name, name_of(name).capitalize(), cells.Measurement(name), "", "file measured")
        for name in settings.MEASUREMENTS
    ),
    _ceiling("amplitude_range_db", "Amplitude range", "amplitude_range"),
    Column("element_power_dbm", "Element power", Number("dBm", False), "element_power"),
    Column("gain", "Kind of gain", Choice(GAIN_LABELS, may_be_empty=True), no_value="auto"),
    Column("method", "Method", Choice(_plain(METHODS))),
    Column("effort", "Effort", Number(may_be_empty=False, whole=True)),
)  # fmt: skip


def _by_type() -> Iterator[Column]:
    """A column for every other field of a beam or a design, so that a new one needs no entry."""
    hints = get_type_hints(Design) | get_type_hints(Beam)
    listed = {column.setting for column in _LISTED if not column.part}
    for name in (*settings.BEAM_FIELDS, *settings.DESIGN_FIELDS):
        if name in listed:
            continue
        kinds = get_args(hints[name]) or (hints[name],)
        unit, label = _SUFFIX_UNITS.get(name.rpartition("_")[2], ""), name_of(name)
        label = label[0].upper() + label[1:]
        if kinds[0] is bool:
            yield Column(name, label, cells.Switch(), no_value="no")
        elif kinds[0] in (float, int):
            yield Column(name, label, Number(unit, NoneType in kinds, whole=kinds[0] is int))
        elif is_dataclass(kinds[0]):
            yield Column(name, label, cells.Record(kinds[0]))


COLUMNS = {column.key: column for column in (*_LISTED, *_by_type())}
_ALWAYS = ("center_deg", "beamwidth_deg", "sll_db")


def columns_in_use(beams: BeamList) -> list[Column]:
    """Those that it takes to tell these beams from plain ones."""
    off_cut = ("elevation_deg",) * any(not beam.design.beam.on_cut for beam in beams)
    return [c for key, c in COLUMNS.items() if key in (*_ALWAYS, *off_cut) or c.is_used(beams)]
