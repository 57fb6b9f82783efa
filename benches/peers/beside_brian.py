"""Sadeh's network at an EPSP of 0.1 mV, beside Brian2 in C++ standalone mode.

Neither side is charged for compiling or for drawing its network. On two threads we run two
orientations at once, and Brian2 splits one run with OpenMP.
"""

import functools
import tempfile
import tomllib
from importlib.metadata import version

import numpy as np
from contest import Contest, Outcome
from numpy.typing import NDArray

import ringfield

NEURONS, EXCITATORY = 12_500, 10_000
TRANSIENT_S, DURATION_S = 0.15, 0.5


def draw_sources(neurons: int, excitatory: int) -> NDArray[np.int32]:
    """A row for each target: a tenth of each population, without repeats or the target itself."""
    random = np.random.default_rng(1)
    rows = []
    for target in range(neurons):
        row = []
        for first, end in ((0, excitatory), (excitatory, neurons)):
            is_member = first <= target < end
            drawn = first + random.choice(end - first - is_member, (end - first) // 10, False)
            row.append(drawn + (is_member & (drawn >= target)))
        rows.append(np.concatenate(row))
    return np.array(rows, dtype=np.int32)


class Brian:
    """The network, compiled once."""

    def __init__(self, threads: int) -> None:
        import brian2 as b2
        from brian2.devices.cpp_standalone.device import CPPStandaloneDevice

        self.folder, self.device = tempfile.TemporaryDirectory(), CPPStandaloneDevice()
        b2.set_device(self.device, directory=self.folder.name, build_on_run=False)
        b2.prefs.devices.cpp_standalone.openmp_threads = threads if threads > 1 else 0
        equations = """
            dv/dt = -v / (20 * ms) + current / (0.5 * ms) : 1 (unless refractory)
            dcurrent/dt = (rise - current) / (0.5 * ms) : 1
            drise/dt = -rise / (0.5 * ms) : 1
            expected : 1 (constant)
        """
        cells = b2.NeuronGroup(
            NEURONS, equations, "exact", threshold="v >= 20", reset="v = 0", refractory=2 * b2.ms
        )
        # Evenly spread: a draw would shift the rate, which our average over orientations undoes.
        cells.v, cells.expected = "20 * rand()", "1.6 * (1 + 0.1 * cos(2 * pi * i / 2500))"
        charge, sources = np.e * 0.5 * 0.1, draw_sources(NEURONS, EXCITATORY)
        cells.run_regularly(f"rise += {charge} * poisson(expected)")
        self.monitor = b2.SpikeMonitor(cells)
        network = b2.Network(cells, self.monitor)
        for weight, columns in ((charge, sources[:, :1000]), (-8 * charge, sources[:, 1000:])):
            synapses = b2.Synapses(cells, cells, on_pre=f"rise += {weight}", delay=1.5 * b2.ms)
            # Sorted by source, which is the order that Brian2 reads fastest.
            order = np.argsort(columns.ravel(), kind="stable")
            synapses.connect(i=columns.ravel()[order], j=order // columns.shape[1])
            network.add(synapses)
        network.run((TRANSIENT_S + DURATION_S) * b2.second, namespace={})
        self.device.build(directory=self.folder.name, run=False)

    def run(self) -> Outcome:
        self.device.run(with_output=False)
        spikes = np.count_nonzero(self.monitor.t_[:] >= TRANSIENT_S)
        seconds = self.device._last_run_time
        return seconds / (TRANSIENT_S + DURATION_S), np.array([spikes / NEURONS / DURATION_S])


def network() -> Contest:
    model, compiled = tomllib.loads(ringfield.template("random-lif")), functools.cache(Brian)

    def ours() -> Outcome:
        outcome = ringfield.validate(model, duration_s=DURATION_S)
        timing, rate_hz = outcome["timing"], outcome["comparisons"][0]["simulation"]
        return timing["run_s"] / timing["simulated_s"], np.array([rate_hz])

    # Four standard deviations: Brian2's rate scatters by 1% between runs, and ours by 0.5%.
    peer = f"Brian2 {version('brian2')}"
    return Contest("a simulated second", peer, ours, lambda threads: compiled(threads).run(), 0.045)
