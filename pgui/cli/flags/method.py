"""The flags that choose how to solve."""

from __future__ import annotations

import logging
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from pgui.design import METHODS


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("method").add_argument
    add("--method", choices=METHODS)
    add("--step", type=float, metavar="DEG", help="the solver's grid; default: by the aperture")
    add("--effort", type=int, metavar="N", help="default 1; more tries more starts")
    add("--verbose", action="store_true", help="log each stage of a solve on standard error")


@contextmanager
def logging_stages(options: Namespace) -> Iterator[None]:
    """While a command runs with --verbose, what the solver logs goes to standard error."""
    log, handler = logging.getLogger("pgui"), logging.StreamHandler()
    level = log.level
    if getattr(options, "verbose", False):
        log.setLevel(logging.INFO)
        log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
