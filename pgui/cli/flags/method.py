"""The flags that choose how to solve."""

from __future__ import annotations

from argparse import ArgumentParser

from pgui.design import METHODS


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("method").add_argument
    add("--method", choices=METHODS)
    add("--step", type=float, metavar="DEG", help="the solver's grid; default: by the aperture")
    add("--effort", type=int, metavar="N", help="default 1; more tries more starts")
