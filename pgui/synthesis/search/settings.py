"""The settings of the search. ``docs/method.md`` says what each stage does, and what it wins.

The work of a problem is its samples times its ports: what one iteration of one start costs.
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Sampling:
    """Samples to a lobe: on the floor, under the ceilings, and along and across a skirt's rays."""

    floor: float
    ceiling: float
    along: float
    across: float = 0.0


@dataclass(frozen=True)
class Schedule:
    """A refinement's steps, each of so many ``rounds`` of L-BFGS ``iterations`` and then a look at
    the true pattern. The penalty ρ grows by a factor with each. It may end after the rising steps.
    """

    first_penalty: float
    growth: float
    rising_steps: int
    rounds: int
    iterations: int


@dataclass(frozen=True)
class Accuracy:
    """A refinement's samples, before it adds the true dips and peaks, and when it ends.

    It aims ``margin_db`` under the ceilings and ``required_db`` over a required level, and ends
    when the true objective is within ``gap_db`` of that on the samples.
    """

    sampling: Sampling
    sparse_sampling: Sampling
    margin_db: float
    gap_db: float
    required_db: float = 0.002


@dataclass(frozen=True)
class RefinementSettings:
    """Refinement by the method of multipliers."""

    on_cut: Accuracy = Accuracy(Sampling(8, 8, 9), Sampling(4, 4, 9), 0.015, 0.005)
    on_sky: Accuracy = Accuracy(Sampling(6, 3, 6, 3), Sampling(4, 2, 6, 3), 0.04, 0.015)
    sparse_from_ports: int = 200
    """Beyond so many, rows that are held whole cost more than looks at the true pattern."""
    free_amplitudes: Schedule = Schedule(400.0, 3.0, 1, 3, 24)
    limited_amplitudes: Schedule = Schedule(30.0, 2.0, 5, 4, 30)
    """With limits on amplitude or a required level, and on a lattice, there is further to go."""
    highest_penalty: float = 4000.0
    last_steps: int = 14
    """After the rising steps, at most so many more are taken to come within the limits."""
    memory: int = 24
    """The steps that L-BFGS remembers. Deep ceilings need more than a multistart can afford."""
    breaks_ties: bool = True
    """Whether gain is given up for EIRP at the small ``ties.EIRP_PRICE``."""


@dataclass(frozen=True)
class AdmmSettings:
    """Multistart by the paper's ADMM."""

    starts_on_cut: tuple[tuple[float, int], ...] = ((1e6, 7), (float("inf"), 4))
    starts_on_sky: tuple[tuple[float, int], ...] = ((5e4, 7), (1.5e5, 4), (float("inf"), 2))
    """Under each amount of work, so many starts. Those on a cut end in more different places."""
    heats: tuple[tuple[int, int], ...] = ((100, 1), (180, 3))
    """The iterations of each heat, and the share of the starts that runs in it: 1 in so many."""
    penalties: tuple[float, float] = (0.15, 0.015)
    """The paper's ρ falls between these multiples of its scale: from roaming to settling."""


@dataclass(frozen=True)
class Population:
    """A multistart by the method of multipliers: its samples, and the most starts that it takes.

    ``heats`` are the rounds of each heat, and the share of the starts that runs in it: 1 in so
    many. Each generation of basin hopping has ``hop_share`` as many starts as the first.
    """

    on_cut: Sampling
    on_sky: Sampling
    most_on_cut: int
    most_on_sky: int
    heats: tuple[tuple[int, int], ...]
    hop_share: float


@dataclass(frozen=True)
class LagrangianSettings:
    """Multistart by the method of multipliers."""

    free_amplitudes: Population = Population(
        Sampling(3.5, 3, 4), Sampling(3, 2, 4, 2), 20, 20, ((3, 1), (3, 3), (4, 8)), 1.0
    )
    limited_amplitudes: Population = Population(
        Sampling(5, 3, 6), Sampling(4, 2, 4, 2), 60, 140, ((6, 1), (4, 3), (8, 10)), 0.35
    )
    """These have more optima, and with fewer samples on the floor a null can hide between them.
    On a small panel with phase alone, as few as one start in twenty finds the best."""
    work: float = 4e6
    fewest_starts: int = 4
    """There are as many starts as this much work allows. With the fewest, there is no hopping."""
    iterations: int = 20
    penalties: tuple[float, float] = (5.0, 100.0)
    """ρ rises between these. From a lower one, amplitudes stray so far that the start is lost."""
    hop_noise_rad: tuple[float, float] = (0.5, 1.2)
    """The rms phase noise of a hop from one of the two best lies between these."""
    generations: int = 3
    worth_hopping_db: float = 0.005
    """There are up to so many generations of hops, while each wins this much."""


@dataclass(frozen=True)
class Settings:
    """The driver's own settings, and those of the back ends."""

    admm: AdmmSettings = AdmmSettings()
    lagrangian: LagrangianSettings = LagrangianSettings()
    refinement: RefinementSettings = RefinementSettings()

    skirt_lobes: float = 1.5
    """A skirt may be this many lobes wider than the aperture needs, if the request allows."""
    steep_skirt_lobes: float = -0.1
    """The same for a difference beam, which is already falling at the mainlobe's edge. It would
    fill any room with a high shoulder, for some 2% of slope."""

    most_refined: int = 3
    rival_db: float = 0.25
    """Up to so many candidates of a multistart are refined, while the request is missed or the
    next one's estimate is this far over the best result."""
    hopeless_db: float = 1.0
    """A request that is missed by this much gets no further refinement."""
    surprise_db: float = 0.06
    """The ADMM's result is in doubt if it is refined to further than this from its estimate."""
    few_uneven_ports: int = 32
    """Off a lattice, up to so many ports are always in doubt. On 200 random uneven lines that wins
    up to 0.18 dB; on longer ones the optima lie within 0.05 dB of each other."""
    narrow_range_db: float = 30.0
    """A narrower amplitude range always gets a second multistart. A wider one, as an attenuator's,
    binds so few ports that on 24 random lines it won nothing."""
    cheap_work: float = 1e5
    """Under this work, doubt is worth a second multistart."""
    multistarts_per_effort: int = 2
    """Each level of effort over 1 adds so many."""


SETTINGS = Settings()
PRECISE = Settings(
    refinement=RefinementSettings(
        on_cut=Accuracy(Sampling(12, 12, 12), Sampling(6, 6, 12), 0.001, 0.00008),
        free_amplitudes=Schedule(200.0, 3.0, 3, 4, 200),
        breaks_ties=False,
    )
)
"""For searches over requests, where a thousandth of a dB of G0 can be worth a dB of dSLL."""
