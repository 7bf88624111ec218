"""What the weights miss, and what makes them hard to build."""

from __future__ import annotations

from collections.abc import Iterator

from pgui.notices import Notice, NoticeKind
from pgui.requirements import RequirementKind
from pgui.solving.evidence import Evidence
from pgui.synthesis.metric import MAX_SUPERGAIN
from pgui.wording import in_ghz


def misses(evidence: Evidence) -> Iterator[str]:
    """A sentence for each row that is not met, the worst first."""
    result, share = evidence.result, evidence.share
    missed = sorted((row for row in result.requirements if not row.met), key=lambda row: row.rank)
    yield from (row.miss_text for row in missed if row.kind is not RequirementKind.YIELD)
    if share is not None and result.misses_only_share:
        # Where the error floor is the cause, the sentence says more than the row does.
        hopeless = share.floor_share is not None and share.floor_share < share.request.share
        kind = NoticeKind.YIELD if hopeless else NoticeKind.MISS
        yield Notice(share.concern(result.g0_dbi) or "", kind)


def doubtful_yield(evidence: Evidence) -> Iterator[str]:
    result, share = evidence.result, evidence.share
    if share is not None and result.met and (doubt := share.concern(result.g0_dbi)):
        yield doubt


def superdirective(evidence: Evidence) -> Iterator[str]:
    if not evidence.verdict.buildable:
        yield (
            f"The weights are superdirective. The ports are fed {evidence.result.supergain:.3g} "
            f"times the power that is radiated, and over {MAX_SUPERGAIN:g} times, small errors "
            "ruin the beam."
        )


def hardware_assumptions(evidence: Evidence) -> Iterator[str]:
    yield from evidence.design.hardware.concerns


def returned_power(evidence: Evidence) -> Iterator[str]:
    """An active reflection over 0 dB, unless the user has set a limit on it."""
    design = evidence.design
    if design.max_reflection_db is None and (evidence.result.reflection_db or 0) > 0:
        hz, match = max(evidence.matches.items(), key=lambda entry: entry[1].worst_db)
        port, at = design.array.ports[match.worst_port], f" at {in_ghz(hz)}" if hz else ""
        yield f"Port {port} gets back {match.worst_db:.1f} dB more than it is fed{at}."
