"""Time Sadeh's network beside Brian2 in C++ standalone mode, on one thread and in one run.

pip install -r benches/peers/requirements.txt
python benches/peers/network.py

Brian2 needs a C++ compiler. Neither side is charged for compiling or for drawing its network.
"""

import json
import statistics
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
NEURONS, EXCITATORY = 12_500, 10_000
TRANSIENT_S, DURATION_S = 0.15, 0.5
ROUNDS = 3
# Two draws of the wiring and the preferences differ by about 2% in their rate.
AGREEMENT = 0.06


class Run(NamedTuple):
    seconds_per_second: float
    rate_hz: float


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


def run_ringfield() -> tuple[Run, float]:
    """Also its peak memory in MB, which is NaN unless the system is Linux."""
    command = ["cargo", "bench", "--quiet", "--bench", "peer_network"]
    done = json.loads(subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout)
    run = Run(done["run_s"] / done["simulated_s"], done["rate_hz"])
    return run, (done["peak_kb"] or np.nan) / 1000


class Brian:
    """The network, compiled once into `folder`."""

    def __init__(self, folder: str) -> None:
        import brian2 as b2

        b2.set_device("cpp_standalone", directory=folder, build_on_run=False)
        equations = """
            dv/dt = -v / (20 * ms) + current / (0.5 * ms) : 1 (unless refractory)
            dcurrent/dt = (rise - current) / (0.5 * ms) : 1
            drise/dt = -rise / (0.5 * ms) : 1
            expected : 1 (constant)
        """
        cells = b2.NeuronGroup(
            NEURONS, equations, "exact", threshold="v >= 20", reset="v = 0", refractory=2 * b2.ms
        )
        cells.v, cells.expected = "20 * rand()", "1.6 * (1 + 0.1 * cos(2 * pi * rand()))"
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
        self.device = b2.get_device()
        self.device.build(directory=folder, run=False)

    def run(self) -> Run:
        self.device.run(with_output=False)
        spikes = np.count_nonzero(self.monitor.t_[:] >= TRANSIENT_S)
        seconds = self.device._last_run_time
        return Run(seconds / (TRANSIENT_S + DURATION_S), float(spikes / NEURONS / DURATION_S))


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        peer = Brian(folder)
        # In turns, so that a busy spell of the machine slows both.
        rounds = [(run_ringfield(), peer.run()) for _ in range(ROUNDS)]
    ours, theirs = [own for (own, _), _ in rounds], [other for _, other in rounds]
    print(f"Sadeh's network at EPSP 0.1 mV, one thread, medians of {ROUNDS} rounds")
    for name, runs in (("ringfield", ours), (f"Brian2 {version('brian2')}", theirs)):
        seconds = statistics.median(run.seconds_per_second for run in runs)
        print(f"  {name:14} {seconds:6.2f} s for each simulated second, {runs[0].rate_hz:.2f} Hz")
    ratios = sorted(b.seconds_per_second / a.seconds_per_second for a, b in zip(ours, theirs, strict=True))
    print(f"  ratio {statistics.median(ratios):.0f}, from {ratios[0]:.0f} to {ratios[-1]:.0f}")
    print(f"  ringfield's peak memory {rounds[0][0][1]:.0f} MB")
    if not abs(ours[0].rate_hz / theirs[0].rate_hz - 1) <= AGREEMENT:
        print(f"The two rates differ by more than {AGREEMENT:.0%}.", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
