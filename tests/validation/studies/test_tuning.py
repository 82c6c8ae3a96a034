"""What a tuned option says of itself. The theory and the thrusts are made up."""

import pytest
from pytest import approx
from support import wall

from earthbench.datasets import Dataset, Observation, WallTest
from earthbench.reports.pages.methods import origin
from earthbench.solvers import Domain, Method, NotApplicable, Option, from_diagram
from earthbench.validation.back_analysis.free_parameters import FreeParameters
from earthbench.validation.studies.options import (
    configured,
    option_record,
    settings_of,
    tuning_warnings,
)


def linear(case, a, b):
    """The thrust is 100 a, whatever b is."""
    return from_diagram(case, [0, 6], [0, 100 * a / 3])


def tuned(function, names, *thrusts):
    options = tuple(Option(name, 0.5, "", low=0.1, high=1.0) for name in "ab")
    method = Method("mine", function, "", "", Domain("active"), options)
    tests = tuple(
        WallTest(f"t{number}", wall(), (Observation("thrust_horizontal", thrust),))
        for number, thrust in enumerate(thrusts)
    )
    settings = settings_of([method], {"mine": {name: {"fit": True} for name in names}})
    methods = [configured(method, settings, [Dataset("made-up", "", "", tests)])]
    return option_record(methods)["mine"], tuning_warnings(methods)


def test_an_option_that_the_data_determine_draws_no_warning():
    record, warnings = tuned(linear, "a", 70, 70, 70)
    assert record["a"]["value"] == approx(0.7) and record["a"]["origin"] == "fitted by the report"
    assert not (record["a"]["on_bound"] or record["a"]["no_effect"] or warnings)


@pytest.mark.parametrize(("thrust", "bound"), [(5, 0.1), (150, 1.0)])
def test_an_option_on_its_bound_says_so(thrust, bound):
    record, (warning,) = tuned(linear, "a", thrust, thrust)
    assert (record["a"]["value"], record["a"]["on_bound"]) == (bound, True)
    assert warning.startswith("the option a of mine ends on a bound") and "left out" not in warning
    assert "It ends on a bound" in origin(record["a"])


def test_a_bound_that_is_met_only_without_some_test_is_said_to_be():
    record, (warning,) = tuned(linear, "a", 60, 120)
    assert record["a"]["value"] < record["a"]["high"] == 1
    assert warning.endswith("when some tests are left out")


def test_an_option_with_no_effect_says_so_and_keeps_its_default():
    record, (warning,) = tuned(linear, "b", 70, 80)
    assert record["b"]["no_effect"] and record["b"]["value"] == approx(0.5)
    assert warning.startswith("the option b of mine has no effect")
    assert "It has no effect" in origin(record["b"])


def test_only_the_idle_option_of_two_is_named():
    record, warnings = tuned(linear, "ab", 70, 80, 75)
    assert (record["a"]["no_effect"], record["b"]["no_effect"], len(warnings)) == (False, True, 1)


def test_options_that_only_act_together_have_no_effect_of_their_own():
    record, _ = tuned(lambda case, a, b: linear(case, a * b, b), "ab", 40, 45, 42)
    assert record["a"]["no_effect"] and record["b"]["no_effect"]


def test_an_option_of_a_theory_with_no_answer_is_not_called_fitted():
    def refuses(case, a, b):
        raise NotApplicable("it never answers")

    record, (warning,) = tuned(refuses, "a", 70, 80)
    assert record["a"]["origin"] == "not fitted" and "could not be fitted" in warning
    assert origin(record["a"]).startswith("not fitted")


def test_a_whole_number_is_to_be_written_with_a_point():
    option = Option("a", 1, "", low=0, high=2)
    method = Method("mine", linear, "", "", Domain("active"), (option,))
    with pytest.raises(ValueError, match=r"write its default as 1\.0"):
        settings_of([method], {"mine": {"a": {"fit": True}}})
    with pytest.raises(ValueError, match=r"write its default as 1\.0"):
        FreeParameters([wall()], method, ["a"], None)
