import inspect
import re
import signal

import pytest
from hypothesis import HealthCheck, settings

from pyindicators._core import vector

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(params=vector.available())
def level(request):
    """Runs the test at every vector level that this processor has."""
    before = vector.current()
    vector.cap(request.param)
    yield request.param
    vector.cap(before)


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_interrupts():
    """A background job inherits SIGINT as ignored, and the tests of Ctrl-C need it heard."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def pytest_itemcollected(item):
    """Marks what `make cross` runs under emulation."""
    names = getattr(getattr(item, "function", None), "__globals__", {})
    source = inspect.getsource(item.function) if names else ""
    if "level" in getattr(item, "fixturenames", ()) or re.search(r"twin|vector\.", source):
        item.add_marker("kernel")
