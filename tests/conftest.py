import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = os.environ.get("PGUI_TEST_PLATFORM", "offscreen")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
collect_ignore = ["benchmarks"]

QUICK = [
    "antenna/*", "formats/test_design_file.py", "formats/test_no_guess.py",
    "formats/test_pattern_formats.py", "formats/test_table*", "formats/test_touchstone.py",
    "hardware/test_limits.py", "hardware/test_states.py", "studies/test_beam_list.py",
    "studies/test_cuts.py", "studies/test_measured.py", "studies/test_studies.py",
    "synthesis/test_kernel.py", "synthesis/test_lines.py", "synthesis/test_reference.py",
    "synthesis/test_whole_sphere.py", "test_cli.py", "test_project.py", "ui/test_solving.py",
    "ui/test_verdict.py", "ui/test_window.py",
]  # fmt: skip
"""The files of ``-m quick``. They touch every layer, and take about a minute together."""


def pytest_collection_modifyitems(items):
    for item in items:
        listed = any(item.path.match(f"tests/{pattern}") for pattern in QUICK)
        if listed and item.get_closest_marker("slow") is None:
            item.add_marker(pytest.mark.quick)


@pytest.fixture(scope="session")
def samples():
    folder = os.environ.get("PGUI_SAMPLES")
    if not folder:
        pytest.skip("set PGUI_SAMPLES to the folder of real HFSS, CST and FEKO exports")
    return Path(folder)


@pytest.fixture(scope="session")
def line41(samples):
    import pgui

    return pgui.import_patterns(samples / "hfss-csv-line41")


@pytest.fixture(scope="session")
def dipoles():
    import pgui
    from pgui.examples import NEC2_FOLDER

    return pgui.import_patterns(NEC2_FOLDER)


@pytest.fixture
def paper():
    """The paper's uneven array with a 20° beam, dSLL -25 dB and a 3.5° transition."""
    from pgui.examples import first_example

    return first_example()
