import shlex

import pytest
from hypothesis import HealthCheck, settings

from exactcap.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    report_multiple_bugs=False,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("seeded"), derandomize=False, max_examples=2000
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    if config.getoption("hypothesis_profile") != "thorough":
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture
def run(capsys):
    """Run a command line, and give its status, standard output and standard error."""

    def command(line, *more):
        status = main([*shlex.split(line), *map(str, more)])
        return status, *capsys.readouterr()

    return command
