"""Elements with normals and rolls: their fields, their layouts and their files."""

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import pgui
from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.elements import Patch, Tabulated, ThreeGpp
from pgui.antenna.layouts import Layout
from pgui.antenna.patterns import PatternSet
from pgui.antenna.radiator import Radiator
from pgui.formats.inputs.positions import read_positions, with_pasted, write_positions
from tests import oracle

THETA, PHI = np.arange(0, 181, 5.0), np.arange(0, 361, 5.0)
needs_nec2 = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")


def turn(normal, roll_deg):
    """A roll about z, and then the shortest turn from z to the normal."""
    axis = np.cross([0, 0, 1], normal)
    angle = np.arctan2(np.linalg.norm(axis), normal[2])
    shortest = Rotation.from_rotvec(axis / np.linalg.norm(axis) * angle)
    return shortest * Rotation.from_euler("z", roll_deg, degrees=True)


def nec2_field(folder, wires, volts, start_deg=0.0):
    """Eθ and Eφ (2, T, P) of wires between two ends, in wavelengths, each fed at its middle."""
    cards = ["CM turned dipoles", "CE"]
    for tag, ends in enumerate(wires, 1):
        cards.append(f"GW {tag} 11 {' '.join(f'{x:.6f}' for x in np.ravel(ends))} 0.0002")
    cards += ["GE 0", "FR 0 1 0 0 299.8 0"]
    cards += [f"EX 0 {tag} 6 0 {v.real:.6f} {v.imag:.6f}" for tag, v in enumerate(volts, 1)]
    cards += [f"RP 0 {THETA.size} {PHI.size} 1000 {start_deg} {start_deg} 5 5", "EN"]
    (folder / "in.nec").write_text("\n".join(cards) + "\n")
    subprocess.run(["nec2c", "-i", "in.nec", "-o", "out.txt"], cwd=folder, check=True)
    table = (folder / "out.txt").read_text().split("RADIATION PATTERNS")[1].splitlines()
    rows = [line.split() for line in table if line.strip()[:1].isdigit()][: THETA.size * PHI.size]
    numbers = np.array([row[-4:] for row in rows], float).reshape(PHI.size, THETA.size, 4).T
    return numbers[::2] * np.exp(1j * np.radians(numbers[1::2]))


def simulated_element(folder, wire):
    e_theta, e_phi = nec2_field(folder, [wire], [1 + 0j])
    components = {"theta": e_theta[None], "phi": e_phi[None]}
    return Tabulated(PatternSet(AngleGrid(THETA, PHI), components, ("dipole",), 299.8e6))


def scattered(count, seed, **options):
    random = np.random.default_rng(seed)
    positions, normals = random.uniform(-1, 1, (count, 3)), random.normal(size=(count, 3))
    array = pgui.Array(positions, **options).oriented(normals, random.uniform(-180, 180, count))
    return array, random.normal(size=count) + 1j * random.normal(size=count)


@needs_nec2
@pytest.mark.parametrize("together", [False, True])
def test_turned_and_rolled_dipoles_have_the_field_of_nec2(tmp_path, together):
    """Half-wave dipoles are simulated one by one, as the model has no coupling. Short ones hardly
    couple, and are simulated together. The wire is askew and off the element's origin, so that no
    symmetry can hide a wrong turn."""
    wire = [0.05, -0.1, 0.2] + np.outer([-1, 1], [0.8, 0.36, 0.48]) * (0.05 if together else 0.24)
    array, weights = scattered(6, 1, element=simulated_element(tmp_path, wire))
    placed = zip(array.coordinates_wl, array.normals, array.rolls_deg, strict=True)
    wires = [at + turn(normal, roll).apply(wire) for at, normal, roll in placed]
    if together:
        theirs = nec2_field(tmp_path, wires, weights, 1.7)
    else:
        theirs = sum(
            nec2_field(tmp_path, [w], [v], 1.7) for w, v in zip(wires, weights, strict=True)
        )
    theta, phi = (a.ravel() + 1.7 for a in np.meshgrid(THETA[:-1], PHI, indexing="ij"))
    radiator = Radiator(array, 0, gain="realized", on_cut=False)
    ours = np.array([radiator.field(weights, theta, phi, name) for name in ("theta", "phi")])
    error = ours * np.sqrt(oracle.ETA_OVER_2PI) - theirs[:, :-1].reshape(2, -1)
    assert np.abs(error).max() < 0.002 * np.abs(theirs).max()


def test_the_directivity_of_turned_cosine_elements():
    array, weights = scattered(9, 2, element=pgui.Cosine(1.5))
    theta, phi = np.arange(0, 180, 7.0), np.arange(0, 360, 14.0)
    t, p = np.radians([theta, phi])
    vectors = np.column_stack([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)])
    gain_at = oracle.turned_cosine_gain(array.coordinates_wl, array.normal_vectors, 1.5, weights)
    radiator = Radiator(array, 0, on_cut=False)
    ours = radiator.intensity(weights, theta, phi) / radiator.radiated(weights)
    assert ours == pytest.approx(gain_at(vectors), rel=3e-4)


def test_rolled_elements_are_the_limit_of_turned_ones():
    rolled = pgui.Array([0, 1, 2], Patch(1, 2.5), rolls_deg=(0, 35, -120))
    barely_turned = rolled.oriented([[1e-8, 0, 1]] * 3)
    angles = np.array([-50.0, 0, 20, 70]), np.array([10.0, 40, 130, -100])
    for name in ("x", "phi", "rhcp"):
        fields = [Radiator(array, 0).fields(*angles, name) for array in (rolled, barely_turned)]
        assert fields[0] == pytest.approx(fields[1], abs=1e-6)


def test_a_roll_turns_a_scalar_pattern():
    tall, wide = ThreeGpp(30, 90), ThreeGpp(90, 30)
    rolled = Radiator(pgui.Array([0], tall, rolls_deg=(90,)), 0)
    angles = np.array([20.0, 20.0]), np.array([0.0, 90.0])
    assert rolled.fields(*angles) == pytest.approx(
        Radiator(pgui.Array([0], wide), 0).fields(*angles)
    )


def test_a_roll_advances_a_right_hand_patch_and_delays_a_left_hand_one():
    for hand, sign in (("rhcp", 1), ("lhcp", -1)):
        array = pgui.Array([0, 1], Patch(1, 2.5, hand), rolls_deg=(0, 40))
        first, second = Radiator(array, 0).fields(np.zeros(1), np.zeros(1))[0]
        assert np.degrees(np.angle(second / first)) == pytest.approx(40 * sign)


def test_a_pair_of_scalar_elements_turns_its_two_polarizations():
    array = pgui.Array([0], pgui.Cosine(1), normals=((1, 0, 0),), rolls_deg=(90,))
    radiator, along_x = Radiator(pgui.DualPolarized(array), 0), (np.array([90.0]), np.zeros(1))
    # Rolled, port a lies along y and port b along -x, which the turn takes to +z, or -θ.
    assert radiator.fields(*along_x, "phi")[0] == pytest.approx([2, 0])
    assert radiator.fields(*along_x, "theta")[0] == pytest.approx([0, -2])


@pytest.mark.parametrize(
    "layout",
    [Layout("outward", 24), Layout("cylinder", 12, 3, 0.55, 0.7), Layout("arc", 7, 2, arc_deg=100)],
)
def test_curved_layouts_face_outward_and_are_recognized(layout):
    array = pgui.Array([0]).with_layout(layout)
    assert array.layout == layout
    assert array.coordinates_wl * [1, 0, 1] == pytest.approx(
        layout.radius_wl * array.normal_vectors
    )
    step = np.arccos(array.normal_vectors[0] @ array.normal_vectors[1])
    assert layout.radius_wl * step == pytest.approx(layout.spacing_wl)
    assert array.oriented(-array.normal_vectors).layout is None


def test_sequential_rotation_goes_round_each_group_of_four():
    panel = pgui.Array.grid(4, 2).sequentially_rotated()
    assert panel.rolls_deg == (0, 90, 0, 90, 270, 180, 270, 180)
    assert pgui.Array.uniform(5).sequentially_rotated().rolls_deg == (0, 90, 180, 270, 0)
    assert pgui.Array.ring(8, 1).sequentially_rotated().rolls_deg == (0, 90, 180, 270) * 2
    assert panel.with_layout(Layout("cylinder", 6, 2)).rolls_deg == (0, 90) * 3 + (270, 180) * 3
    assert not panel.has_turned_elements


def test_subarrays_of_a_cylinder_are_its_columns():
    columns = pgui.Subarrays(pgui.Array.cylinder(8, 3, element=pgui.Cosine(1)), (1, 3))
    assert columns.port_of.tolist() == list(range(8)) * 3


def test_edits_keep_each_element_with_its_normal_and_roll():
    array = pgui.Array([0, 1, 2]).oriented([[0, 0, 1], [1, 0, 1], [0, 1, 1]], [0, 10, 20])
    assert array.without([0]).normals == array.normals[1:]
    assert array.extended().rolls_deg == (0, 10, 20, 0)
    assert with_pasted(array, "3\n4", 2, 0).normals == (*array.normals, (0, 0, 1))
    mirrored = array.mirrored()
    assert mirrored.rolls_deg == (-20, -10, 0, 10, 20)
    assert mirrored.normal_vectors[1] == pytest.approx(array.normal_vectors[1] * [-1, 1, 1])
    assert array.oriented([[0, 0, 2]] * 3, [0, 0, 0]) == pgui.Array([0, 1, 2])


def test_a_positions_file_holds_normals_and_rolls(tmp_path):
    array, path = scattered(5, 3)[0], tmp_path / "positions.csv"
    write_positions(path, array)
    assert read_positions(path).array().rotations == pytest.approx(array.rotations, abs=1e-9)
    path.write_text(
        "element,x_wl,Normal X,Normal Y,Normal Z,Roll [rad]\n2,1,0,3,4,0\n1,0,1,0,0,1\n"
    )
    read = read_positions(path).array()
    assert read.normal_vectors.tolist() == [[1, 0, 0], [0, 0.6, 0.8]]
    assert read.rolls_deg == pytest.approx((np.degrees(1), 0))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x_wl,nx,ny\n0,1,0\n1,0,1\n", "has no column nz"),
        ("x_wl,nx,ny,nz\n0,1,0,0\n1,0,0,0\n", "line 3: nx, ny and nz are all 0"),
        ("x_wl,nx,ny,nz\n0,1,0,0\n1,0,up,0\n", "line 3"),
    ],
)
def test_bad_normals_are_refused_by_their_place(tmp_path, text, message):
    (path := tmp_path / "positions.csv").write_text(text)
    with pytest.raises(pgui.InputError, match=message):
        read_positions(path)


def test_a_lattices_indices_are_not_taken_for_normals(tmp_path):
    (path := tmp_path / "positions.csv").write_text("nx,ny,x_wl,y_wl\n1,1,0,0\n2,1,0.5,0\n")
    read = read_positions(path)
    assert not read.normals and "look like indices" in read.notes[0]


def test_a_pattern_that_cannot_be_turned_is_refused():
    field = np.ones((1, 19, PHI.size), complex)
    front = PatternSet(AngleGrid(THETA[:19], PHI), {"theta": field, "phi": field}, ("1",))
    with pytest.raises(pgui.InputError, match="over the whole sphere"):
        Radiator(pgui.Array.cylinder(6, element=Tabulated(front)), 0)
    one = Tabulated(replace(front, components={"theta": field}))
    with pytest.raises(pgui.InputError, match="both field components"):
        Radiator(pgui.Array([0, 1], one, rolls_deg=(0, 90)), 0)
