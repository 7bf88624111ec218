"""The manual's pages, and the commands in them."""

import re
import shutil
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def commands_in(name):
    """Every line of a block of code that calls pgui, with its continuations and no comment."""
    code = "".join(re.findall(r"^```\w*\n(.*?)^```", text_of(name), re.DOTALL | re.MULTILINE))
    return re.findall(
        r"^(?:\.venv/bin/)?(pgui [a-z][^#\n]*)", code.replace("\\\n", ""), re.MULTILINE
    )


def work_in(folder, monkeypatch):
    """Make this the working folder, with the resources that a checkout has."""
    shutil.copytree(ROOT / "resources", folder / "resources")
    monkeypatch.chdir(folder)
