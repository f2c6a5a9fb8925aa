import pytest

import aosconf

ioh = pytest.importorskip("ioh")


def test_a_maximised_string_of_bits_is_solved_and_counted_as_ioh_counts():
    leading_ones = ioh.get_problem("LeadingOnes", 7, 10, ioh.ProblemClass.PBO)
    result = aosconf.run("ga", problem=leading_ones)
    assert result.best == leading_ones.optimum.y == leading_ones.state.current_best.y < 0
    assert result.solution == leading_ones.optimum.x.tolist()
    assert (result.error, result.evaluations) == (0, leading_ones.state.evaluations)


def test_its_bbob_gives_the_run_that_ours_gives():
    ours = aosconf.run("de", "bbob_f8_i3_d3", backend="cocoex", evaluations=800)
    theirs = aosconf.run("de", problem=ioh.get_problem(8, 3, 3), evaluations=800)
    assert (theirs.solution, theirs.hits) == (ours.solution, ours.hits)
    assert theirs.error == pytest.approx(ours.error)


def test_integer_bounds_and_an_unknown_optimum():
    problem = ioh.wrap_problem(sum, "sum", ioh.ProblemClass.INTEGER, dimension=3, lb=-2, ub=5)
    result = aosconf.run("memetic", problem=problem, evaluations=300)
    assert (result.solution, result.error, result.evaluations) == ([-2, -2, -2], None, 300)
