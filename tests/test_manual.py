"""The manual against the product: its links, its flags, and the keys that commands print."""

import argparse
import json
import re
import shlex

import pytest

from pgui.cli import main, parser
from tests import manual
from tests.manual import PAGES, ROOT

CLI = manual.text_of("cli.md")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose_of(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def links_in(page):
    """The file and the heading of each link or picture that is not on the web."""
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub("`[^`]*`", "", prose_of(page))):
        name, _, anchor = target.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", re.sub(r"\]\([^)]*\)", "", prose_of(page)))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands():
    (action,) = (a for a in parser.build()._actions if isinstance(a, argparse._SubParsersAction))
    return action.choices


def actions():
    return [action for each in (parser.build(), *commands().values()) for action in each._actions]


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z0-9-]*", text))


def keys_in(data):
    if isinstance(data, list):
        return {key for item in data for key in keys_in(item)}
    return set(data) | keys_in(list(data.values())) if isinstance(data, dict) else set()


@each_page
def test_links_lead_to_files_and_headings(page):
    for path, anchor in links_in(page):
        assert path.exists(), path
        assert not anchor or anchor in anchors_in(path), (path, anchor)


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) <= {path for path, _ in links_in(PAGES[0])}
    shown = {path for page in PAGES for path, _ in links_in(page)}
    assert set((ROOT / "docs" / "images").iterdir()) <= shown


def test_every_command_and_flag_is_documented_with_its_choices():
    before_keys = CLI.partition("## JSON")[0]
    assert set(re.findall(r"(?m)^\| `([a-z][a-z-]*)` \|", before_keys)) == set(commands())
    for action in actions():
        for flag in flags_in(" ".join(action.option_strings)):
            assert flag in flags_in(CLI)
            if action.choices:
                listed = re.search(rf"`{flag} (\S+\\\|[^`]+)`", CLI)[1].split(r"\|")
                assert set(listed) == set(map(str, action.choices)), flag


@each_page
def test_pages_name_no_flag_that_is_not_there(page):
    known = {flag for action in actions() for flag in action.option_strings}
    lines = page.read_text(encoding="utf-8").splitlines()
    ours = (line for line in lines if "tests.benchmarks" not in line)  # these have their own
    assert flags_in("\n".join(ours)) <= known


@pytest.mark.parametrize(
    "command",
    [
        "solve --preset generic-6bit --keep-out 60,5,-30 --step 1 --bound --nearest",
        "solve --yield 50 --band 2.35GHz,2.45GHz",
        "widest --g0 11",
        "sweep --over sll --values -15",
        "compare --methods auto,uniform",
        "codebook --region box --height 40 --centers 0 --elevations 0",
        "tolerance --builds 10",
        "band --keep-out 60,5,-30",
        "match",
        "solve --objective eirp --bound --require-g0 5 --noise-figure 2",
        "solve --off-axis fcc-25.218-c --off-axis-start 40 --carrier-power 0 "
        "--carrier-bandwidth 5MHz",
        "lowest-sll --g0 10",
        "layout --by thinning --count 11",
        f"beams --table {shlex.quote(str(ROOT / 'resources' / 'beams.csv'))}",
        "tradeoff --points 3",
        "monopulse --shape difference",
        "failures --failed 3",
    ],
)
def test_every_json_key_is_documented(command, capsys):
    design = "--beamwidth 30 --sll -15 --json --patterns"
    main([*shlex.split(f"{command} {design}"), str(ROOT / "resources" / "nec2-dipoles")])
    data = json.loads(capsys.readouterr().out)
    keys = keys_in(list(data.values()) if command.startswith("compare") else data)
    documented = set(re.findall(r"`(\w+)`", CLI.partition("## JSON")[2]))
    assert "g0_dbi" in keys and not {key for key in keys if not key.isdigit()} - documented
