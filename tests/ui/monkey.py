"""A seeded user who tries everything in the window, in any order and mostly without waiting."""

import random
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication, QCheckBox, QPushButton

import pgui
from pgui import examples
from pgui.formats.results.weight_edits import EDITABLE
from pgui.formats.storage.saved import SavedDesign
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.pages.catalogue import LOWER, STUDIES, VIEWS
from pgui.ui.state.solver import State

DRAWN_WITHIN_DB = 0.1
"""By how much a drawn trace may pass a drawn limit that the verdict calls met."""
PATIENCE_MS = 120_000


def small_designs():
    line = pgui.Array.uniform(10, frequency_hz=3e9)
    panel = pgui.Array.grid(6, 4, element=pgui.ThreeGpp(), frequency_hz=3e9)
    dipoles = examples.EXAMPLES["The dipoles over a band, with a limit on reflection"]()
    ring = pgui.Array.cylinder(12, element=pgui.Cosine(1), frequency_hz=3e9)
    pairs = pgui.DualPolarized(pgui.Array.grid(3, 3, element=pgui.Patch()))
    codes, noise = pgui.Hardware().with_preset("generic-6bit"), pgui.NoiseModel(2)
    envelope = pgui.OffAxisEnvelope(segments=[pgui.EnvelopeSegment(40, 90, 32, 20)])
    return [
        pgui.Design(line, pgui.Beam(30, 10, -18)),
        pgui.Design(line, pgui.Beam(30, 25, -15, shape="csc2")),
        pgui.Design(panel, pgui.Beam(40, sll_db=-13, region="box", elevation_deg=10)),
        pgui.Design(panel, pgui.Beam(40, sll_db=-13, region="cone")).with_region("polygon"),
        pgui.Design(ring, pgui.Beam(60, 120, -12, whole_sphere=True), required_g0_dbi=3),
        pgui.Design(line, pgui.Beam(0, 10, -18, shape="difference")),
        pgui.Design(line, pgui.Beam(30, sll_db=-15), codes, required_eirp_dbm=10),
        pgui.Design(pairs, pgui.Beam(30, 20, region="cone", axial_ratio_db=1), polarization="rhcp"),
        pgui.Design(panel, pgui.Beam(20, region="cone"), off_axis=envelope, noise=noise),
        dipoles,
        replace(dipoles, band_hz=None),
    ]


def assert_drawn_within_limits(frame):
    """A verdict of met must survive a look at the plot."""
    cut = frame.cut
    lowest, highest = (cut.gain_dbi,) * 2 if cut.envelope_dbi is None else cut.envelope_dbi
    traces = {"floor": lowest, "ceiling": highest, "cap": highest, "cross": cut.cross_dbi}
    for line in cut.limits:
        if line.kind == "floor" and frame.design.beam.is_difference:
            continue  # its G0 is the top of its two lobes, and no floor
        angles = line.angles_deg
        inside = (cut.theta_deg > angles.min()) & (cut.theta_deg < angles.max())
        order = np.argsort(angles, kind="stable")
        limit = np.interp(cut.theta_deg[inside], angles[order], line.gain_dbi(frame.g0_dbi)[order])
        over = (traces[line.kind][inside] - limit) * (-1 if line.kind == "floor" else 1)
        assert not (over > DRAWN_WITHIN_DB).any(), (line.kind, np.nanmax(over), frame.design)


class Monkey:
    """``done`` counts the checks that need a finished result, by name."""

    def __init__(self, user, folder, seed):
        self.user, self.folder, self.random = user, folder, random.Random(seed)
        self.window, self.designs = user.open(), small_designs()
        self.done = dict.fromkeys(("met", "export", "reopen", "weights", "beams"), 0)
        self.begin()

    @property
    def design(self):
        return self.window.document.design

    def finished(self):
        """The result, unless the solve was stopped or is too long to wait for."""
        solver, design = self.window.solver, self.design
        if design.yield_request is None and design.method == "auto":
            self.user.qtbot.waitUntil(
                lambda: solver.state is not State.SOLVING, timeout=PATIENCE_MS
            )
        return solver.final

    def poke(self, holder):
        """Use one of the controls that are in sight there. Dialogs for files are cancelled."""
        self.user.paths = []
        controls = [
            control
            for kind in (Spin, Choice, QCheckBox, QPushButton)
            for control in holder.findChildren(kind)
            if control.isVisible() and control.isEnabled()
        ]
        control = self.random.choice(controls) if controls else None
        if isinstance(control, Spin):
            control.stepBy(self.random.choice([-3, -1, 1, 1, 2]))
        elif isinstance(control, Choice):
            control.setCurrentIndex(self.random.randrange(max(control.count(), 1)))
        elif control and not (isinstance(control, QPushButton) and control.menu()):
            control.click()

    def begin(self):
        self.window.document.reset(SavedDesign(self.random.choice(self.designs)), None)

    def set_up(self):
        """Subarrays, pairs, shapes, keep-outs, codes, the band and the limit on reflection."""
        sidebar = self.window.sidebar
        often = sidebar.array.feeds, sidebar.beam.shaping, sidebar.folds["requirements"]
        fold = self.random.choice([*often, *often, *sidebar.folds.values()])
        for each in (sidebar.folds["requirements"], fold):
            each.heading.setChecked(True)
        self.poke(fold.body)

    def slide(self):
        beam = self.window.sidebar.beam
        slider = self.random.choice([beam.beamwidth, beam.center, beam.elevation, beam.sll]).slider
        if slider.isVisible() and slider.isEnabled():
            slider.setSliderDown(True)
            for _ in range(3):
                slider.setValue(slider.value() + self.random.randint(-40, 40))
                QApplication.processEvents()
            slider.setSliderDown(False)

    def draw_mask(self):
        shaping = self.window.sidebar.beam.shaping
        if self.design.beam.mask is None and not self.design.beam.corners_deg:
            shapes = shaping.body.content.shape
            shapes.setCurrentIndex(shapes.count() - 1)
        workspace = self.window.workspace
        if self.design.beam.corners_deg:
            self.move_corner(workspace.show_page("Map").handles, 0.1)
        elif self.design.beam.on_cut:
            self.move_corner(workspace.mask_handles, 4)
        else:
            self.move_corner(workspace.show_page("Az and el").handles, 4)

    def move_corner(self, handles, reach):
        if not len(handles.points_xy):
            return
        index = self.random.randrange(len(handles.points_xy))
        place = QPointF(*handles.points_xy[index])
        if self.random.random() < 0.2:
            handles.double_clicked(place)
            return
        handles.take(index)
        for _ in range(2):
            place += QPointF(*(self.random.uniform(-reach, reach) for _ in "xy"))
            handles.drag_to(place)
            QApplication.processEvents()
        handles.drop()

    def type_corner(self):
        tables = self.window.workspace.corner_tables.content
        table = tables.polygon if self.design.beam.corners_deg else tables.mask_rows
        if rows := table.grid.rowCount():
            cell = self.random.randrange(rows), self.random.randrange(table.grid.columnCount())
            table.enter([[self.random.choice(["", "x", "-12", "3", "40"])]], *cell)

    def edit_weights(self):
        model = self.window.workspace.show_page("Weight table").model
        if self.finished():
            place = model.names.index(self.random.choice([n for n in model.names if n in EDITABLE]))
            text = self.random.choice(["0", "1", "-3", "12", "x"])
            self.done["weights"] += model.enter(
                [[text]], self.random.randrange(model.rowCount()), place
            )

    def look(self):
        workspace = self.window.workspace
        page = workspace.show_page(self.random.choice([*VIEWS, *LOWER]))
        if self.random.random() < 0.3:
            self.poke(page)
        workspace.pattern.markers.add_on_peak(self.random.uniform(-90, 90))

    def turn(self):
        plot = self.window.workspace.show_page("3-D").plot
        plot.turn(self.random.uniform(-90, 90), self.random.uniform(-180, 180))
        plot.zoom(self.random.uniform(-3, 3))

    def study(self):
        page = self.window.workspace.show_page(self.random.choice(list(STUDIES)))
        self.poke(page)
        if hasattr(page, "run"):
            page.run.click()

    def ask_yield(self):
        request = self.window.workspace.show_page("Tolerance").request
        (request.drop if self.design.yield_request else request.design_for).click()

    def name_beams(self):
        """Add a beam, select another, or use one of the list's buttons."""
        document = self.window.document
        if len(document.beams) < 2 or self.random.random() < 0.2:
            self.window.menus.beams.add()
        elif self.random.random() < 0.6:
            document.select(self.random.randrange(len(document.beams)))
        else:
            self.poke(self.window.workspace.show_page("Beams"))

    def export_beams(self):
        """The file of all beams holds each one's finished weights, or is not written."""
        beams, path = self.window.solver.beams, self.folder / "all-weights.csv"
        if self.finished() and not any(b.design.yield_request for b in self.window.document.beams):
            self.user.qtbot.waitUntil(lambda: not beams.busy, timeout=PATIENCE_MS)
        path.unlink(missing_ok=True)
        self.user.paths, self.user.answer, solved = [path], "Export anyway", beams.final
        self.window.files.export.all_beams("Weights of all beams")
        assert path.exists() == (solved is not None)
        for number, beam in enumerate(self.window.document.beams if solved else (), 1):
            result = solved[beam.name]
            assert result.design == beam.design
            weights = pgui.read_weights(path, self.design.array, number)
            assert weights == pytest.approx(result.weights, abs=1e-9)
            self.done["beams"] += 1

    def command(self):
        names = ["Undo", "Undo", "Undo", "Redo", "Stop", "Solve", "Pin this trace"]
        names += ["Fill the window with the plot"]
        self.user.menu(self.window, self.random.choice(names))

    def export(self):
        """The weights file, read back and judged anew, has the verdict that is shown."""
        result, path = self.finished(), self.folder / "weights.csv"
        path.unlink(missing_ok=True)
        self.user.paths, self.user.answer = [path], "Export anyway"
        self.window.files.export.weights()
        assert path.exists() == (result is not None)
        if result is not None:
            weights = pgui.read_weights(path, self.design.array)
            assert weights == pytest.approx(result.weights, abs=1e-9)
            again = pgui.evaluate(replace(self.design, yield_request=None), weights)
            assert again.g0_dbi == pytest.approx(result.g0_dbi, abs=0.01)
            assert again.met or not result.met
            self.done["export"] += 1

    def hand_on(self):
        name, file = self.random.choice(
            [
                ("Export for HFSS Edit Sources", "sources.csv"),
                ("Export pattern", "pattern.csv"),
                ("Export beam as ffd", "beam.ffd"),
                ("Export beam as MSI", "beam.msi"),
                ("Export PDF report", "report.pdf"),
                ("Export plot", "plot.svg"),
            ]
        )
        self.finished()
        self.user.menu(self.window, name, self.folder / file)

    def reopen(self):
        document, path = self.window.document, self.folder / "design.pgui"
        result, design, studies = self.finished(), self.design, document.studies
        names = document.beams.names
        self.user.menu(self.window, "Save as", path)
        assert not document.modified
        self.user.menu(self.window, "Open", path)
        assert replace(self.design, array=design.array) == design  # patterns compare by identity
        assert document.beams.names == names
        assert self.design.array.ports == design.array.ports
        assert document.studies.records.keys() == studies.records.keys()
        assert len(document.studies.pins) == len(studies.pins)
        if result is not None and (again := self.finished()) is not None:
            assert again.weights == pytest.approx(result.weights, abs=1e-12)
            assert (again.met, again.g0_dbi) == (result.met, pytest.approx(result.g0_dbi, abs=1e-3))
            self.done["reopen"] += 1

    def act(self):
        often = {
            self.set_up: 30,
            self.command: 10,
            self.draw_mask: 9,
            self.look: 9,
            self.slide: 8,
            self.begin: 6,
            self.study: 6,
            self.finished: 5,
            self.name_beams: 8,
            self.export: 4,
            self.export_beams: 4,
            self.edit_weights: 3,
            self.reopen: 3,
            self.type_corner: 3,
            self.hand_on: 2,
            self.turn: 2,
            self.ask_yield: 2,
        }
        self.random.choices(list(often), list(often.values()))[0]()
        self.user.qtbot.wait(self.random.choice([1, 1, 1, 15]))
        solver = self.window.solver
        assert self.window.verdict.export.isEnabled() == (solver.final is not None)
        if solver.final is not None and solver.final.met:
            assert_drawn_within_limits(solver.frame)
            self.done["met"] += 1
