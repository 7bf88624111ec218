"""The command line. Exit 0: met. Exit 2: bad input, nothing written. Exit 3: not met."""

from __future__ import annotations

import codecs
import errno
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from pgui.common import InputError

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141
_IN_ASCII = {"θ": "theta", "φ": "phi", "λ": "lambda", "π": "pi", "ρ": "rho", "Γ": "Gamma"}
_IN_ASCII |= {"Ω": "ohm", "Σ": "sum", "Δ": "delta", "σ": "sigma", "µ": "u", "μ": "u", "°": " deg"}
_IN_ASCII |= {"×": "x", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "∞": "inf", "√": "sqrt"}
_IN_ASCII |= {"−": "-", "–": "-", "…": "...", "→": "->", "²": "^2", "✓": "+", "✕": "x", "⚠": "!"}
"""For a stream that lacks these, as a pipe on Windows does."""


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    spelled = "".join(_IN_ASCII.get(letter, letter) for letter in lacking)
    return spelled.encode("ascii", "backslashreplace").decode(), error.end


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument."""
    is_invalid = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (is_invalid and not sys.stdout.isatty())


def _run(words: list[str]) -> int:
    from pgui.cli import console, parser, paths
    from pgui.cli.flags import tables

    options = parser.parse(words)
    paths.expand_wildcards(options)
    tables.choices_of(options)  # a bad --unit is refused before the work
    code = int(options.run(options))
    console.warn(*tables.without_effect(options))
    return code


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    codecs.register_error("pgui-spelled-out", _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pgui-spelled-out")
    try:
        if not words or (len(words) == 1 and words[0].lower().endswith(".pgui")):
            from pgui.ui.launch import launch

            return launch(Path(words[0]) if words else None)
        code = _run(words)
        sys.stdout.flush()
        return code
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        # As after `| head`. Python's own last flush must not fail too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except InputError as error:
        print(f"pgui: {error}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("pgui: There is not enough memory for a problem of this size.", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("pgui: Stopped. Nothing was written.", file=sys.stderr)
        return INTERRUPTED
