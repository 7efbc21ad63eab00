"""The examples in the docstrings of core/ give what they say."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

import storage_xl

PACKAGE = Path(storage_xl.__file__).parent
WITH_EXAMPLES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((PACKAGE / "core").rglob("*.py"))
    if ">>>" in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_hold(name):
    outcome = doctest.testmod(import_module(name))
    assert outcome.attempted and not outcome.failed
