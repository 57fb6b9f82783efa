"""The benchmarks must set the same work, and must notice a wrong answer. No time is tested."""

import math

import numpy as np
from beside_brian import draw_sources
from beside_numpy import masked_ring
from contest import largest_difference


def test_a_wrong_or_missing_answer_shows():
    ours = np.array([0.0, 2.0, 4.0])
    assert largest_difference(ours, np.array([np.nan, 2.0, 5.0])) == 0.25
    assert math.isnan(largest_difference(ours, np.array([0.0, np.nan, 4.0])))
    assert math.isnan(largest_difference(np.array([np.nan, 2.0, 4.0]), ours))


def test_both_sides_give_the_same_singular_values():
    contest = masked_ring(301)
    assert largest_difference(contest.ours()[1], contest.theirs(1)[1]) <= contest.agreement


def test_each_neuron_has_distinct_other_sources_from_both_populations():
    for target, row in enumerate(draw_sources(100, 80)):
        assert len(set(row)) == 10 and target not in row
        assert all(0 <= source < 80 for source in row[:8])
        assert all(80 <= source < 100 for source in row[8:])
