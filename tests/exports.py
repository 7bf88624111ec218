"""A small array with known fields, written in every format that pgui reads."""

import json

import numpy as np

from tests.oracle import ETA_OVER_2PI

HERTZ = 3e9
WAVELENGTH_M = 299_792_458 / HERTZ
POSITIONS = np.array([[-0.8, 0, 0], [-0.25, 0, 0], [0.25, 0, 0], [0.75, 0, 0]])
THETA, PHI = np.arange(0, 181, 5.0), np.arange(0, 361, 10.0)
PORTS = [f"A[1,{n}]patch:1" for n in range(1, 5)]


def field(port, theta, phi, with_position=True, centre=(0, 0, 0)):
    """Eθ and Eφ in volts, for any θ and φ. A Huygens source, mostly Ludwig-3 x, radiating 0.8 W."""
    t, p = np.radians(theta), np.radians(phi)
    u = np.stack(
        np.broadcast_arrays(np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)), axis=-1
    )
    place = POSITIONS[port] * with_position + np.array(centre)
    level = np.sqrt(0.8 * 3 * ETA_OVER_2PI / 1.04) * (1 + np.cos(t)) / 2 * np.exp(0.3j * port)
    level = level * np.exp(2j * np.pi * (u @ place))
    x, y = level, 0.2j * level
    return x * np.cos(p) + y * np.sin(p), y * np.cos(p) - x * np.sin(p)


def ludwig(port, theta, phi):
    e_theta, e_phi = field(port, theta, phi)
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    return e_theta * cos - e_phi * sin, e_theta * sin + e_phi * cos


def lines(columns, delimiter=" ", style="{:.9e}"):
    rows = np.column_stack([np.ravel(column) for column in np.broadcast_arrays(*columns)])
    return "".join(delimiter.join(map(style.format, row)) + "\n" for row in rows)


def re_and_im(e_theta, e_phi):
    return [e_theta.real, e_theta.imag, e_phi.real, e_phi.imag]


def ffd(port, theta=THETA, phi=PHI, frequencies=(HERTZ,), scale=1.0, **options):
    """The field is 1, 2, 3... times as strong at each further frequency."""
    text = f"{theta[0]} {theta[-1]} {theta.size}\n{phi[0]} {phi[-1]} {phi.size}\n"
    parts = np.array(re_and_im(*field(port, theta[:, None], phi, **options))) * scale
    if not frequencies:
        return text + lines(parts)
    text += f"Frequencies {len(frequencies)}\n"
    return text + "".join(
        f"Frequency {hz:e}\n{lines(parts * n)}" for n, hz in enumerate(frequencies, 1)
    )


def index(kind, positions=POSITIONS, watts=1.0, radiated=0.8, folder="", ports=PORTS):
    entries = [
        (port, f"{folder}port_{n}", place * WAVELENGTH_M)
        for n, (port, place) in enumerate(zip(ports, positions, strict=True), 1)
    ]
    if kind == "txt":
        rows = [f"{port} {name} {x:.8e} {y:.8e} {z:.8e}\n" for port, name, (x, y, z) in entries]
        return "Source Name   File Name   X   Y   Z\n" + "".join(rows)
    if kind == "json":
        return json.dumps({"element_pattern": {
            port: {"file_name": f"{name}.ffd", "location": [str(v) for v in place],
                   "incident_power": {str(HERTZ): watts}, "radiated_power": {str(HERTZ): radiated}}
            for port, name, place in entries
        }}, indent=1)  # fmt: skip
    sources = "".join(
        f"<Source name='{port}'><Filename>{name}.ffd  </Filename>"
        f"<ReferenceLocation>{x},{y},{z}  </ReferenceLocation><PowerInfo><Power Freq='3GHz'>"
        f"<IncidentPower>{watts}</IncidentPower><RadiatedPower>{radiated}</RadiatedPower>"
        "</Power></PowerInfo></Source>\n"
        for port, name, (x, y, z) in entries
    )
    return f"<Metadata>\n<ElementPatterns>\n{sources}</ElementPatterns>\n</Metadata>\n"


def write_set(folder, write, suffix, index_kind=None, **index_options):
    folder.mkdir(parents=True, exist_ok=True)
    for port in range(4):
        (folder / f"port_{port + 1}.{suffix}").write_text(write(port), encoding="utf-8")
    if index_kind:
        (folder / f"index.{index_kind}").write_text(
            index(index_kind, **index_options), encoding="utf-8"
        )
    return folder


def _theta_fastest(port, origin=(0, 0, 0)):
    theta, phi = np.meshgrid(THETA, PHI)
    return theta, phi, field(port, theta, phi, centre=-np.array(origin))


def ffs(port, origin=(0, 0, 0)):
    """With 0.5 W stimulated, and the phase referred to ``origin``, in wavelengths."""
    theta, phi, pair = _theta_fastest(port, origin)
    head = ["// CST Farfield Source File", "// Version:", "3.0", "// Data Type", "Farfield"]
    head += [
        "// #Frequencies",
        "1",
        "// Position",
        " ".join(f"{x * WAVELENGTH_M:e}" for x in origin),
        "// zAxis",
        "0 0 1",
        "// xAxis",
        "1 0 0",
    ]
    head += [
        "// Powers",
        "0.4",
        "0.45",
        "0.5",
        f"{HERTZ}",
        "",
        "// counts",
        f"{PHI.size} {THETA.size}",
    ]
    return (
        "\n".join(head)
        + "\n\n// >> Phi\n"
        + lines([phi, theta, *np.sqrt(0.5) * np.array(re_and_im(*pair))])
    )


def ffe(port, result="RealisedGain", origin=(0, 0, 0)):
    """Driven with 4 W."""
    theta, phi, pair = _theta_fastest(port, origin)
    gain = 10 * np.log10(sum(abs(e) ** 2 for e in pair) / ETA_OVER_2PI + 1e-30)
    head = [
        "##File Type: Far field",
        "** exported",
        "",
        f"#Configuration Name: c{port}",
        f"#Frequency: {HERTZ}",
    ]
    if any(origin):
        head.append(f"#Origin: ({', '.join(f'{x * WAVELENGTH_M:e}' for x in origin)})")
    head += [f"#No. of Theta Samples: {THETA.size}", f"#No. of Phi Samples: {PHI.size}"]
    head.append(
        f'# "Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)" "{result}(Total)"'
    )
    return "\n".join(head) + "\n" + lines([theta, phi, *2 * np.array(re_and_im(*pair)), gain])


def cst_txt(port):
    theta, phi, pair = _theta_fastest(port)
    columns = [
        f(e)
        for e in pair
        for f in (
            lambda e: 10 * np.log10(abs(e) ** 2 / ETA_OVER_2PI + 1e-30),
            lambda e: np.angle(e, True),
        )
    ]
    head = "Theta [deg.]  Phi   [deg.]  Abs(Grlz)[dB    ]  Abs(Theta)[dB    ]  Phase(Theta)[deg.]  "
    head += "Abs(Phi  )[dB    ]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]\n" + "-" * 80 + "\n"
    return head + lines([theta, phi, 0, *columns, 40])


CUT = np.arange(-180, 181, 2.0)


def report(columns, delimiter=","):
    return (
        delimiter.join(f'"{name}"' for name in columns)
        + "\n"
        + lines(columns.values(), delimiter, "{:.10g}")
    )


def long_report(port, theta=CUT, delimiter=","):
    names = [f"{part}(rE{axis}) [V]" for axis in ("Theta", "Phi") for part in ("re", "im")]
    grid = {"Freq [GHz]": 3, "Phi [deg]": 0, "Theta [deg]": theta}
    return report(
        grid | dict(zip(names, re_and_im(*field(port, theta, 0.0)), strict=True)), delimiter
    )


def ticra(port, components=1, title="Field data in cuts", conical=False):
    """θ from -180° to 180° and φ from 0° to 170°, as ICOMP 1, 2 or 3."""
    theta, phi = np.meshgrid(np.arange(-180, 181, 5.0), np.arange(0, 180, 10.0))
    x, y = ludwig(port, theta, phi)
    circular = (x + 1j * y) / 2**0.5, (x - 1j * y) / 2**0.5
    pair = {1: field(port, theta, phi), 2: circular, 3: (x, y)}[components]
    parts = np.array(re_and_im(*pair)) / np.sqrt(ETA_OVER_2PI)
    if conical:
        head = [f"0 10 18 {angle} {components} 2 2" for angle in theta[0]]
    else:
        head = [f"-180 5 73 {angle} {components} 1 2" for angle in phi[:, 0]]
    cuts = parts.transpose((2, 0, 1) if conical else (1, 0, 2))
    return "".join(f"{title}\n{line}\n{lines(cut)}" for line, cut in zip(head, cuts, strict=True))


def nec(port):
    """In the layout of the Fortran program: 20 V behind 50 Ω, which is 1 W incident."""
    head = [
        "   NUMERICAL ELECTROMAGNETICS CODE",
        "   - - - - - - FREQUENCY - - - - - -",
        "   FREQUENCY= 3.0000E+03 MHZ",
        "   - - - STRUCTURE IMPEDANCE LOADING - - -",
        f"   0 {port + 1} {port + 1}      5.0000E+01      FIXED IMPEDANCE",
        "   - - - ANTENNA INPUT PARAMETERS - - -",
        f"   0 {port + 1} 2.00000E+01 0.00000E+00 2.00000E-01-1.00000E-03 1.00000E+02 5.00000E-01"
        " 1.00000E-02-5.00000E-05 2.00000E+00",
        "   - - - RADIATION PATTERNS - - -",
        "  THETA     PHI        VERT.   HOR.    TOTAL      AXIAL     TILT   SENSE",
    ]
    rows = [
        f"{theta:8.2f}     0.00   -999.99    2.14    2.14     .00000   -90.00  LINEAR"
        + "".join(f"{abs(e):15.5E}{np.angle(e, True):9.2f}" for e in field(port, theta, 0.0))
        for theta in CUT
    ]
    return "\n".join([*head, *rows, "", " RUN TIME =     .010", ""])


def chamber(port, theta=CUT):
    """Gain and phase of the co-polar field."""
    x = ludwig(port, theta, 0.0)[0]
    gain = 10 * np.log10(abs(x) ** 2 / ETA_OVER_2PI + 1e-12)
    columns = [theta, gain, np.angle(x, True)]
    return "Angle (deg),Gain (dBi),Phase (deg)\n" + lines(columns, ",", "{:.6f}")


def _spreadsheet(text):
    return text.replace(",", ";").replace(".", ",")


AS_SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: f"Größe der Antenne\n{text}".encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "title and empty rows": lambda text: (
        "Array 2, final\n\n" + text.replace("\n", "\n\n")
    ).encode(),
    "semicolons and decimal commas": lambda text: _spreadsheet(text).encode(),
    "tabs": lambda text: text.replace(",", "\t").encode(),
}
"""The ways in which people, Windows and spreadsheets save a comma-separated text."""
