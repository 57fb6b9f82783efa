"""The benchmark must time what users run, and must notice a wrong answer. Nothing is timed here."""

import io
import math
import subprocess

import numpy as np
from lif_rate import ROOT, draw_points, largest_difference, run_ringfield


def test_the_timed_path_gives_the_bits_that_eval_prints():
    points = draw_points(3000)
    table = io.StringIO()
    header = "mu_mv sigma_mv tau_m_ms t_ref_ms v_threshold_mv v_reset_mv"
    np.savetxt(table, points.T, header=header)
    command = ["cargo", "run", "--quiet", "--release", "--", "eval", "lif-rate", "-"]
    printed = subprocess.check_output(command, cwd=ROOT, input=table.getvalue(), text=True)
    evaluated = np.loadtxt(io.StringIO(printed), delimiter=",", skiprows=1)[:, -1]
    assert np.array_equal(evaluated, run_ringfield(points)[1])


def test_a_wrong_or_missing_rate_shows():
    ours = np.array([0.0, 2.0, 4.0])
    assert largest_difference(ours, np.array([np.nan, 2.0, 5.0])) == 0.25
    assert math.isnan(largest_difference(ours, np.array([0.0, np.nan, 4.0])))
    assert math.isnan(largest_difference(np.array([np.nan, 2.0, 4.0]), ours))
