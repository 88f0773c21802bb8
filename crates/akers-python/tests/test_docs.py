import doctest
import inspect
import re

import pytest
from support import ROOT, checked

import akers


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_run(page, monkeypatch):
    solve = akers.solve

    def solve_and_check(instance, **options):
        reading = {"shop": options["shop"]} if "shop" in options else {}
        return checked(instance, solve(instance, **options), **reading)

    monkeypatch.setattr(akers, "solve", solve_and_check)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    names = {}
    for block in blocks:
        exec(compile(block, page, "exec"), names)
    for result in names.get("results", []):
        checked(result.file, result)


@pytest.mark.parametrize("owner", [akers, akers.Availability])
def test_the_examples_in_docstrings_run(owner):
    test = doctest.DocTestParser().get_doctest(owner.__doc__, vars(akers).copy(), "", None, None)
    failed, tried = doctest.DocTestRunner().run(test)
    assert failed == 0 < tried


@pytest.mark.parametrize("name", akers.__all__)
def test_all_that_is_exported_has_a_docstring(name):
    item = getattr(akers, name)
    assert not item.__doc__.startswith(f"{name}(")
    for member, value in vars(item).items():
        if not member.startswith("_") and (inspect.isfunction(value) or type(value) is property):
            assert value.__doc__, member
