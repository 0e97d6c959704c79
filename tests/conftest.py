import os
import signal

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--container", action="store_true", help="Run Mosquitto in Docker.")
    parser.addoption("--quick", action="store_true", help="Leave out brokers and the browser.")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        items[:] = [each for each in items if not _needs_a_broker(each)]


def _needs_a_broker(test):
    return "broker" in test.path.parts[-2:] or test.path.name in (
        "test_server.py",
        "test_browser.py",
    )


def pytest_configure(config):
    """A background job ignores Ctrl-C, and so would the commands that tests stop with it."""
    if not hasattr(config, "workerinput"):
        signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _own_surroundings(monkeypatch, tmp_path):
    """No test reads the developer's settings or writes to their state."""
    for name in [name for name in os.environ if name.upper().startswith("LOADTRIM_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "xdg"))
    monkeypatch.chdir(tmp_path)
