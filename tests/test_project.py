"""The documented example, the public names, and the direction of imports."""

import ast
import inspect
import re
from pathlib import Path

import pytest

import pgui

ROOT = Path(__file__).parents[1]
API = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
LAYERS = ["common", "native", "antenna", "synthesis", "hardware", "design", "requirements"]
LAYERS += ["notices", "result", "wording"]
LAYERS += ["solving", "studies", "formats", "api", "examples", "ui", "cli", "__init__", "__main__"]


def test_the_documented_example_runs(tmp_path, monkeypatch, capsys):
    code = re.search(r"```python\n(.*?)```", API, re.DOTALL)[1]
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert len(code.splitlines()) <= 10
    assert "of the best possible" in capsys.readouterr().out
    assert pgui.open_design("beam.pgui")[1].met
    assert (tmp_path / "weights.csv").read_text().count("\n") == 33


@pytest.mark.parametrize("name", pgui.__all__)
def test_every_public_name_is_documented(name):
    assert getattr(pgui, name) and f"`{name}" in API


def test_imports_point_only_down_and_qt_stays_in_ui():
    level = {name: number for number, name in enumerate(LAYERS)}
    for path in (ROOT / "pgui").rglob("*.py"):
        part = path.relative_to(ROOT / "pgui").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not isinstance(node, ast.Import | ast.ImportFrom):
                continue
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for top, *rest in ((prefix + alias.name).split(".") for alias in node.names):
                assert top not in ("PySide6", "pyqtgraph") or part == "ui", path
                assert top != "pgui" or not rest or level[rest[0]] <= level[part], (path, rest)


@pytest.mark.parametrize("name", [n for n in pgui.__all__ if inspect.isfunction(getattr(pgui, n))])
def test_public_functions_document_every_argument(name):
    function = getattr(pgui, name)
    documented = re.findall(r"(?m)^    \**(\w+): ", inspect.getdoc(function).partition("Args:")[2])
    assert documented == list(inspect.signature(function).parameters)
