"""The code in the manual and in the docstrings."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import unprune

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_manual(page: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    text = Path(page).read_text(encoding="utf-8")
    blocks = list(re.finditer(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    assert blocks
    names: dict[str, object] = {}
    for block in blocks:
        # The padding makes a traceback show the line of the page.
        padding = "\n" * text.count("\n", 0, block.start(1))
        exec(compile(padding + block[1], page, "exec"), names)


@pytest.mark.parametrize("module", [unprune, inspect.getmodule(unprune.Store)])
def test_the_docstrings(module: object) -> None:
    assert inspect.ismodule(module)
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_everything_public_has_a_docstring() -> None:
    public = {name: getattr(unprune, name) for name in unprune.__all__ if name != "Comparison"}
    members = {
        f"{name}.{member}": value
        for name, kind in public.items()
        if inspect.isclass(kind) and not issubclass(kind, (str, Exception))
        for member, value in inspect.getmembers(kind)
        if not member.startswith("_") and (callable(value) or isinstance(value, property))
    }
    assert [name for name, value in (public | members).items() if not inspect.getdoc(value)] == []
