"""The paper's five rival methods. SBPS2, PGPS1 and PGPS3 follow outlines of their authors' work."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from pgui.common import Complex, InputError
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN
from pgui.synthesis.rivals.conic import Conic

MAX_WORK = 6e8
"""The largest samples × elements² that is handed to Clarabel."""


class Rivals:
    """Each method yields its whitened weights x after every cone program."""

    def __init__(self, problem: Problem, samples: Samples) -> None:
        radiator = problem.radiator
        if len(samples) * radiator.count**2 > MAX_WORK:
            raise InputError(
                f"{radiator.count} elements at {len(samples):,} samples are too many for the "
                "rival methods. Use the method auto, or a wider step."
            )
        if len(radiator.components) > 1:
            raise InputError("The rival methods know no total power. Use auto or pgm for that.")
        main = samples.demand == MAIN
        self.fields = radiator.fields(samples.theta_deg, samples.phi_deg)
        rows = self.fields @ problem.metric.whiten
        centre = radiator.centre_phase(samples.theta_deg[main], samples.phi_deg[main])
        self._main, self._side = rows[main] * centre.conj()[:, None], rows[~main]
        self._limits = np.sqrt(samples.level[~main])
        self._count = radiator.count
        squares = (problem.layers.offsets(samples[main]) ** 2).sum(axis=1)
        self._bend = squares / max(squares.max(), 1e-300)

    def _pseudo_inverse(self) -> Complex:
        """The fit to a flat beam. Its phase bends by a radian: with none, the iterations of a
        symmetric array stay on PGPS2's saddle point, up to 0.5 dB under the paper's figures."""
        rows = np.vstack([self._main, self._side])
        target = np.append(np.exp(1j * self._bend), np.zeros(len(self._side)))
        x = np.linalg.lstsq(rows, target, rcond=1e-2)[0]
        return x / np.linalg.norm(x)

    def _least_ripple(self, main: Complex, side: Complex, limits: np.ndarray) -> Complex | None:
        program = Conic(self._count, 1)
        program.magnitude(main, target=1, extra=1)
        program.magnitude(side, constant=limits)
        # Without sidelobes the ripple alone leaves x free to grow.
        found = program.minimize([1], norm=0 if len(side) else 1e-2)
        return found and found[0]

    def sbps1(self) -> Iterator[Complex]:
        """Minimize ε with |E - 1| ≤ ε in the mainlobe and |E| ≤ √γ outside."""
        x = self._least_ripple(self._main, self._side, self._limits)
        yield self._pseudo_inverse() if x is None else x

    def sbps2(self) -> Iterator[Complex]:
        """The same for the power, as the product of two weight vectors' fields, solved in turn."""
        z = next(self.sbps1())
        for _ in range(50):
            yield z
            main, side = (rows * (rows @ z).conj()[:, None] for rows in (self._main, self._side))
            x = self._least_ripple(main, side / self._limits[:, None] ** 2, np.ones(len(side)))
            if x is None or np.linalg.norm(x - z) < 1e-2 * np.linalg.norm(z):
                return
            z = (x + z) / 2
        yield z

    def pgps1(self) -> Iterator[Complex]:
        """Fix z, maximize G0 with the power written as Re(zᴴc cᴴx), and move z towards x."""
        z = self._pseudo_inverse()
        yield z
        for step in range(50 if len(self._side) else 200):
            main, side = (rows * (rows @ z).conj()[:, None] for rows in (self._main, self._side))
            program = Conic(self._count, 1)
            program.real_part(main, extra=-1)
            program.real_part(-side, extra=self._limits[:, None] ** 2)
            program.ball(1)
            if (found := program.minimize([-1])) is None:
                return
            x, alpha = found[0], max(0.2 - 0.01 * step, 0)
            close = np.linalg.norm(x - z) < 1e-2
            z = (0.5 + alpha) * x + (0.5 - alpha) * z
            yield z
            if close:
                return

    def pgps2(self) -> Iterator[Complex]:
        """Minimize ‖x‖ with Re(cᴴx) ≥ 1 and |qᴴx| ≤ √γ; failing that, the nearest miss."""
        program = Conic(self._count, 0)
        program.real_part(self._main, constant=-1)
        program.magnitude(self._side, constant=self._limits)
        found = program.minimize(norm=1)
        if found is None:
            program = Conic(self._count, 1)
            program.real_part(self._main, constant=-1)
            program.magnitude(self._side, extra=self._limits[:, None])
            found = program.minimize([1], norm=1e-3)
        yield self._pseudo_inverse() if found is None else found[0]

    def pgps3(self) -> Iterator[Complex]:
        """Steps of at most 0.015 from the pseudo-inverse, without and then with the sidelobes."""
        x = self._pseudo_inverse()
        yield x
        for limited in (False, True)[: 2 if len(self._side) else 1]:
            last = -np.inf
            for _ in range(100):
                turn = np.exp(-1j * np.angle(self._main @ x))
                program = Conic(self._count, 2)  # g0, and how far the sidelobes are still over
                program.real_part(self._main * turn[:, None], extra=[-1, 0])
                program.real_part(np.zeros((1, self._count), complex), extra=[0, 1])
                if limited:
                    extra = np.column_stack([self._limits, np.ones(self._limits.size)])
                    program.magnitude(self._side, extra=extra)
                program.ball(1)
                program.ball(0.015, x)
                if (found := program.minimize([-1, 100])) is None:
                    return
                x, merit = found[0], float(found[1] @ [1, -100])
                yield x
                if merit - last < 1e-4:
                    break
                last = merit

    def method(self, name: str) -> Callable[[], Iterator[Complex]]:
        return {
            "sbps1": self.sbps1,
            "sbps2": self.sbps2,
            "pgps1": self.pgps1,
            "pgps2": self.pgps2,
            "pgps3": self.pgps3,
        }[name]
