"""Every public name explains itself: numpydoc lints its docstring, and its example is run."""

import doctest
import importlib
import inspect
import re

import pytest
from matplotlib import pyplot
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

PACKAGES = ("solvers", "fem", "datasets", "validation", "reports", "cli")
# The summary opens on the first line; an extended summary, See Also and Examples are optional.
OPTIONAL = {"GL01", "ES01", "SA01", "EX01"}


def public():
    for package in PACKAGES:
        module = importlib.import_module(f"earthbench.{package}")
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"earthbench.{package}.{name}", thing
            for key, member in vars(thing).items() if inspect.isclass(thing) else ():
                is_code = inspect.isfunction(member) or isinstance(member, property)
                if is_code and key[0] != "_" and key not in thing.__annotations__:
                    yield f"earthbench.{package}.{name}.{key}", member


PUBLIC = dict(public())
THEORIES = [name for name in PUBLIC if re.search(r"coefficients?$|_angle$|_ratio$", name)]


@pytest.mark.parametrize("name", PUBLIC)
def test_numpydoc_finds_no_fault(name):
    assert [error for error in validate(name)["errors"] if error[0] not in OPTIONAL] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_every_number_has_a_unit(name):
    for each in NumpyDocString(inspect.getdoc(PUBLIC[name]))["Parameters"]:
        if re.match(r"(float|array_like)(,|$)", each.type):
            text = " ".join([*each.desc, inspect.getdoc(PUBLIC[name]).splitlines()[0]])
            assert re.search(r"\[[^\]]+\]|unit", text), each.name


@pytest.mark.parametrize("name", THEORIES)
def test_a_theory_has_its_equation_example_and_reference(name):
    sections = NumpyDocString(inspect.getdoc(PUBLIC[name]))
    assert all(sections[title] for title in ("Returns", "Raises", "References", "Examples"))
    equation = " ".join(sections["Notes"])
    for argument in set(inspect.signature(PUBLIC[name]).parameters) - {"state", "criterion"}:
        assert re.search(rf"\b{argument}\b", equation), argument


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in PUBLIC[name].__doc__])
def test_example_runs_as_it_stands(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    pyplot.close("all")
    assert outcome.failed == 0 < outcome.attempted
