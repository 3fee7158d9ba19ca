"""docs/reference.md is current, and says something of every public name."""

import runpy
from importlib import import_module
from pathlib import Path

import pytest

WRITER = runpy.run_path(str(Path(__file__).parents[1] / "docs" / "write_reference.py"))


def test_page_is_current():
    assert WRITER["PAGE"].read_text(encoding="utf-8") == WRITER["page"](), "run `make reference`"


@pytest.mark.parametrize("path", WRITER["MODULES"])
def test_every_public_name_is_described(path):
    module = import_module(path)
    describe = WRITER["description"]
    assert [name for name in module.__all__ if not describe(getattr(module, name))] == []
