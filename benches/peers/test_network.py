from network import draw_sources


def test_each_neuron_has_distinct_other_sources_from_both_populations():
    for target, row in enumerate(draw_sources(100, 80)):
        assert len(set(row)) == 10 and target not in row
        assert all(0 <= source < 80 for source in row[:8])
        assert all(80 <= source < 100 for source in row[8:])
