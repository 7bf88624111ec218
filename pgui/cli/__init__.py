"""The command line. Exit 0: met. Exit 2: bad input, nothing written. Exit 3: not met."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from pgui.common import InputError

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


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
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe may lack θ and λ
            stream.reconfigure(errors="backslashreplace")
    try:
        if not words or (len(words) == 1 and words[0].lower().endswith(".pgui")):
            from pgui.ui.launch import launch

            return launch(Path(words[0]) if words else None)
        code = _run(words)
        sys.stdout.flush()
        return code
    except BrokenPipeError:  # such as `| head`; Python's own last flush must not fail too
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
