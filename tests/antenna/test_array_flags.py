import json
import shlex
from argparse import ArgumentParser

import numpy as np
import pytest

import pgui
from pgui.antenna.arrays import Array, DualPolarized, Subarrays
from pgui.antenna.elements import ThreeGpp
from pgui.cli import main
from pgui.cli.flags import array as array_flags
from pgui.cli.flags import patterns as pattern_flags
from tests.antenna import brute


def array_of(flags, saved=None):
    parser = ArgumentParser()
    array_flags.add_flags(parser)
    pattern_flags.add_flags(parser)
    return array_flags.array_from(parser.parse_args(shlex.split(flags)), saved)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--grid 4x3 --spacing 0.5,0.7", Array.grid(4, 3, (0.5, 0.7))),
        ("--grid 4x3 --spacing 1,2", Array.grid(4, 3, (1, 2))),
        ("--grid 4x3 --spacing 0,6", Array.grid(4, 3, 0.6)),
        ("--uniform 4 --spacing 1,5", Array.uniform(4, 1.5)),
        ("--grid 9x9 --outline circle", Array.grid(9, 9, outline="circle")),
        ("--ring 12 --radius 2", Array.ring(12, 2)),
        ("--uniform 4 --element 3gpp", Array.uniform(4, element=ThreeGpp())),
        ("--uniform 4 --element 3GPP:90,65,6.4", Array.uniform(4, element=ThreeGpp(90, 65, 6.4))),
        ("--uniform 16 --polarization total", DualPolarized(Array.uniform(16))),
        (
            "--uniform 8 --subarray 2x1 --subarray-tilt -5 --subarray-delays --dual-polarized",
            DualPolarized(Subarrays(Array.uniform(8), (2, 1), -5, True)),
        ),
    ],
)
def test_flags_give_the_array(flags, expected):
    assert array_of(flags) == expected


def test_two_spacings_in_millimetres():
    array = array_of("--grid 2x2 --spacing 50mm,7cm --frequency 2.99792458GHz")
    assert array.positions_wl[3] == pytest.approx((0.25, 0.35, 0))


def test_flags_change_only_what_they_name_in_a_saved_array():
    saved = DualPolarized(Subarrays(Array.grid(2, 6, element=ThreeGpp()), (1, 3), -3))
    assert array_of("", saved) == saved
    assert len(array_of("--grid 4x6", saved)) == 16
    assert array_of("--subarray 1x2", saved).subarrays.tilt_deg == -3
    assert array_of("--subarray 1x1 --no-dual-polarized", saved) == saved.elements


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--uniform 8 --spacing 0.5,0.7", "DX,DY with --grid"),
        ("--grid 4x4 --spacing 0.5,60mm --frequency 3GHz", "mixes"),
        ("--grid 4x4 --spacing 0.5,0", "spacing must be"),
        ("--uniform 8 --outline circle", "goes with --grid"),
        ("--grid 4x4 --radius 2", "goes with --ring"),
        ("--ring 8 --radius 2 --spacing 1", "does not go with --radius"),
        ("--grid 8x4 --subarray 1x3", "counts elements"),
        ("--grid 8x4 --subarray 3", "such as 1x3"),
        ("--uniform 8 --subarray-tilt 3", "goes with --subarray"),
        ("--uniform 8 --element 3gpp:65", "takes 3 numbers"),
        ("--uniform 8 --element 3gpp:65,0,8", "elevation width"),
    ],
)
def test_bad_flags_are_refused(flags, message):
    with pytest.raises(pgui.InputError, match=message):
        array_of(flags)


def test_a_base_stations_weights_give_its_g0(tmp_path, capsys):
    command = (
        "solve --grid 8x12 --spacing 0.5,0.7 --subarray 1x3 --subarray-tilt -3 "
        "--element 3gpp:90,65,6.4 --cut-phi 0 --beamwidth 60 --json --out"
    )
    assert main([*command.split(), str(tmp_path / "w.csv")]) == 0
    rows = np.genfromtxt(tmp_path / "w.csv", delimiter=",", names=True)
    assert sorted(set(rows["y_wl"])) == pytest.approx([-3.15, -1.05, 1.05, 3.15])
    offsets = np.array([-0.7, 0, 0.7])
    positions = [(row["x_wl"], row["y_wl"] + y, 0) for row in rows for y in offsets]
    inner = np.exp(2j * np.pi * offsets * np.sin(np.radians(3)))
    fed = np.kron(rows["real"] + 1j * rows["imag"], inner)
    theta = np.linspace(-30, 30, 6001)
    factor = abs(brute.steering(positions, theta, 0 * theta) @ fed) ** 2 / np.sum(abs(fed) ** 2)
    gain_dbi = brute.three_gpp_db(theta, 0 * theta, 90, 65, 6.4) + 10 * np.log10(factor)
    assert json.loads(capsys.readouterr().out)["g0_dbi"] == pytest.approx(gain_dbi.min(), abs=0.002)
