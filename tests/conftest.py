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
