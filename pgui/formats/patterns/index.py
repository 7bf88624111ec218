"""HFSS's indexes of an ffd set, as txt, xml or json: port names, files, positions and powers."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from pgui.antenna.frequencies import same_frequency
from pgui.antenna.geometry import MAX_PORTS
from pgui.common import InputError, require_choice
from pgui.formats import files
from pgui.formats.tables.table import parse_number, split_line
from pgui.formats.units import parse_frequency


@dataclass(frozen=True)
class Entry:
    """One port. The powers are in watts by frequency in hertz."""

    port: str
    file_name: str
    position_m: tuple[float, ...]
    incident_w: dict[float, float] = field(default_factory=dict)
    accepted_w: dict[float, float] = field(default_factory=dict)
    radiated_w: dict[float, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Index:
    """With ``states_references``, as in xml and json, the positions are the phase references.

    Comments in a txt index may give ``nominal_hz``, the frequency to use if none is chosen, and
    ``includes_phase``. ``touchstone_name`` is the file of S-parameters that it names.
    """

    entries: list[Entry]
    states_references: bool = False
    touchstone_name: str | None = None
    nominal_hz: float | None = None
    includes_phase: bool | None = None
    notes: tuple[str, ...] = ()


def power_at(powers_w: dict[float, float], frequency_hz: float | None) -> float | None:
    found = (w for hz, w in powers_w.items() if frequency_hz and same_frequency(hz, frequency_hz))
    return next(found, None)


def _is_txt_header(line: str) -> bool:
    return bool(re.search(r"source\W*name\W+file\W*name", line, re.IGNORECASE))


def recognizes(lines: list[str]) -> bool:
    head = " ".join(lines).lower()
    return "<elementpatterns" in head or '"element_pattern"' in head or _is_txt_header(head)


def _number(value: object) -> float:
    number = parse_number(str(value))
    if number is None:
        raise InputError(f"{str(value)[:40]!r} is not a number.")
    return number


def _position(values: object) -> tuple[float, ...]:
    if not isinstance(values, list) or len(values) != 3:
        raise InputError("its location is not three numbers.")
    return tuple(map(_number, values))


def _comment(text: str, key: str) -> str:
    """The value in a line such as ``# Nominal frequency: 2.4 GHz``."""
    stated = re.search(rf"^#\s*{key}[ \t:=]+([^\n]+)", text, re.IGNORECASE | re.MULTILINE)
    return stated[1].strip(' \t,;"').lower() if stated else ""


def _with_comments(path: Path, text: str, entries: list[Entry]) -> Index:
    nominal, phase = _comment(text, "nominal frequency"), _comment(text, "position phase")
    try:
        if phase:
            require_choice("The position phase", phase, ("included", "absent"))
        nominal_hz = parse_frequency(nominal) if nominal else None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return Index(
        entries, nominal_hz=nominal_hz, includes_phase=phase == "included" if phase else None
    )


def _from_txt(path: Path, text: str) -> Index:
    lines = text.split("\n")
    first = next((i for i, line in enumerate(lines) if _is_txt_header(line)), None)
    if first is None:
        raise InputError(f"{path} has no header 'Source Name  File Name  X  Y  Z'.")
    delimiter = next((d for d in ";,\t" if d in lines[first].strip()), None)
    entries = []
    for number, line in enumerate(lines[first + 1 :], first + 2):
        cells = [c for c in split_line(line, delimiter) if c] if delimiter else []
        cells = cells if len(cells) == 5 else line.strip(" \t;,").rsplit(None, 4)
        if not cells or line.startswith("#"):
            continue
        try:
            if len(cells) != 5:
                raise InputError("expected a port name, a file name, and x, y and z in metres.")
            entries.append(Entry(cells[0].strip(' "'), cells[1].strip('"'), _position(cells[2:])))
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
    if (
        entries
        and re.search(r"\de[-+]\d\d\s", text)
        and not re.search(r"e[-+]\d{2,}\W*\Z", text, re.I)
    ):
        last = text.rstrip().rpartition("\n")[2]
        if not text.endswith("\n") and len(re.findall(r"\de[-+]\d\d", last)) == 2:
            raise InputError(f"{path} stops inside its last number. It is cut short.")
    return _with_comments(path, text, entries)


def _from_xml_source(source: Element) -> Entry:
    def powers(tag: str) -> dict[float, float]:
        return {
            parse_frequency(power.get("freq", "")): _number(power.findtext(tag))
            for power in source.iter("power")
            if power.find(tag) is not None
        }

    return Entry(
        source.get("name", ""),
        source.findtext("filename", "").strip(),
        _position(source.findtext("referencelocation", "").split(",")),
        powers("incidentpower"),
        powers("acceptedpower"),
        powers("radiatedpower"),
    )


def _from_xml(path: Path, text: str) -> Index:
    try:
        root = fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", text))
    except DefusedXmlException:
        raise InputError(f"{path} declares XML entities, which are not expanded.") from None
    except (ParseError, ValueError) as error:
        raise InputError(f"{path} is not whole XML: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
        element.attrib = {key.lower(): value for key, value in element.attrib.items()}
    entries = []
    for source in root.iter("source"):
        try:
            entries.append(_from_xml_source(source))
        except InputError as error:
            raise InputError(f"{path}, source {source.get('name')}: {error}") from None
    return Index(entries, True, (root.findtext(".//touchstoneinfo/filename") or "").strip() or None)


def _lower_keys(value: object) -> dict[str, object]:
    return {key.lower(): item for key, item in value.items()} if isinstance(value, dict) else {}


def _from_json(path: Path, text: str) -> Index:
    try:
        document = _lower_keys(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not whole JSON: {error}.") from None
    entries, ports = [], document.get("element_pattern")
    for name, value in ports.items() if isinstance(ports, dict) else ():
        item = _lower_keys(value)
        try:
            powers = [
                {
                    parse_frequency(hz): _number(w)
                    for hz, w in _lower_keys(item.get(key)).items()
                    if w
                }
                for key in ("incident_power", "accepted_power", "radiated_power")
            ]
            position = _position(item.get("location"))
        except InputError as error:
            raise InputError(f"{path}, port {name}: {error}") from None
        entries.append(Entry(name, str(item.get("file_name", "")), position, *powers))
    return Index(entries, True, str(document.get("touchstone_file") or "") or None)


def read(path: Path) -> Index:
    data = files.read_text(path)
    text = files.decode(data)
    reader = _from_txt if _is_txt_header(text[:16_384]) else _from_json
    reader = _from_xml if text.lstrip().startswith("<") else reader
    found = reader(path, text)
    entries = found.entries
    if not entries:
        raise InputError(f"{path} lists no ports.")
    if len(entries) > MAX_PORTS:
        raise InputError(f"{path} lists {len(entries):,} ports; the limit is {MAX_PORTS:,}.")
    for entry in entries:
        if not entry.port or not entry.file_name or "\0" in entry.file_name:
            raise InputError(f"{path}: the entry {entry.port!r} lacks a port name or a file name.")
    note = f"{path.name} is not UTF-8. Its port names are read as Windows-1252: check them."
    return found if files.is_utf8(data) else replace(found, notes=(note,))
