"""What the set-up script installs, and the launcher that has no console."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from pgui.ui import no_console

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.skipif(sys.platform != "linux", reason="the script's packages are Debian's")
def test_the_window_is_set_up_without_the_tools_of_the_tests(tmp_path):
    """On a machine that has nothing, played by programs that only note how they were called."""
    shutil.copytree(ROOT / ".ci", tmp_path / ".ci")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    programs, log = tmp_path / ".venv" / "bin", tmp_path / "log"
    programs.mkdir(parents=True)
    noted = f'echo "$@" >> "{log}"'
    stand_ins = {"apt-get": noted, "python": noted, "sudo": '"$@"', "python3": "", "dpkg-query": ""}
    for name, script in stand_ins.items():
        (programs / name).write_text(f"#!/bin/sh\n{script}\n")
        (programs / name).chmod(0o755)

    def installed(*purpose):
        log.write_text("")
        environment = os.environ | {"PATH": f"{programs}:{os.environ['PATH']}"}
        subprocess.run(["bash", tmp_path / ".ci/setup", *purpose], env=environment, check=True)
        return set(log.read_text().split())

    window = installed()
    assert {"libxcb-cursor0", "."} <= window and not window & {"nec2c", "poppler-utils", ".[dev]"}
    assert {"nec2c", "poppler-utils", ".[test]"} <= installed("test")
    assert {"nec2c", "git", ".[dev]"} <= installed("dev")
    assert "pip" not in installed()


def test_the_launcher_opens_the_window_with_no_stdout(tmp_path):
    module, function = PROJECT["gui-scripts"]["pgui-window"].split(":")
    code = f"""
import sys
from PySide6.QtWidgets import QApplication
from {module} import {function}
def first_event_loop():
    sys.stdout.write("θ"), sys.stderr.flush()
    return 42 if any(widget.isVisible() for widget in QApplication.topLevelWidgets()) else 1
QApplication.exec = first_event_loop
sys.stdout = sys.stderr = None
sys.exit({function}())
"""
    environment = os.environ | {"PGUI_HOME": str(tmp_path)}
    assert subprocess.run([sys.executable, "-c", code], env=environment, cwd=ROOT).returncode == 42


def test_the_launcher_tells_what_it_cannot_do(monkeypatch):
    told = []
    monkeypatch.setattr(no_console, "_tell", told.append)
    monkeypatch.setattr(sys, "argv", ["pgui-window", "solve", "--uniform", "8"])
    assert no_console.main() == 2
    assert "For commands, run pgui" in told[0]
