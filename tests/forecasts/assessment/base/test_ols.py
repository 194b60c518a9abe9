from forecasts.assessment.base.ols import fit_line


def test_a_level_line_has_no_error_and_no_evidence_of_a_slope():
    line = fit_line([1, 2, 3], [5, 5, 5])
    assert (line.intercept, line.slope, line.stderr, line.rvalue, line.pvalue) == (5, 0, 0, 0, 1)


def test_two_points_or_one_x_give_no_line():
    assert fit_line([1, 2], [1, 3]) is fit_line([2, 2, 2], [1, 2, 3]) is None
