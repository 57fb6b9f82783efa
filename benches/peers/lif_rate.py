"""Time batch `lif-rate` beside NNMT, on the same points, on one thread and in one run.

pip install -r benches/peers/requirements.txt
python benches/peers/lif_rate.py
"""

import os

# Before NumPy loads, which is when it reads them.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from importlib.metadata import version
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

ROOT = Path(__file__).resolve().parents[2]
POINTS = 100_000
ROUNDS = 7
TAU_M_MS, T_REF_MS, THRESHOLD_MV, RESET_MV = 20.0, 2.0, 20.0, 0.0
# 16 roundings on each side, magnified by a condition number that reaches 2800 before underflow.
AGREEMENT = 32 * 2800 * sys.float_info.epsilon
# Near the end of the range of floats, digits are lost.
LEAST_COMPARED_HZ = 1e-300


def draw_points(count: int) -> Array:
    """One row for each argument of `lif-rate`."""
    random = np.random.default_rng(1)
    inputs = [random.uniform(-20, 60, count), random.uniform(0.5, 20, count)]
    neuron = [np.full(count, value) for value in (TAU_M_MS, T_REF_MS, THRESHOLD_MV, RESET_MV)]
    return np.array(inputs + neuron)


def run_ringfield(points: Array) -> tuple[float, Array]:
    """The median seconds of a call, and the rates in Hz."""
    with tempfile.TemporaryDirectory() as folder:
        files = [str(Path(folder, name)) for name in ("points", "rates")]
        points.tofile(files[0])
        command = ["cargo", "bench", "--quiet", "--bench", "peer_lif_rate", "--", *files]
        done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True)
        return float(done.stdout), np.fromfile(files[1])


def run_nnmt(points: Array) -> tuple[float, Array]:
    """The same from NNMT's vectorised rate, which takes volts and seconds."""
    from nnmt.lif.delta import _firing_rates_for_given_input as rates_of

    mu, sigma = points[:2] / 1000
    constants = [value / 1000 for value in (RESET_MV, THRESHOLD_MV, TAU_M_MS, T_REF_MS)]
    seconds = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for _ in range(3):
            start = time.perf_counter()
            rates = rates_of(mu, sigma, *constants)
            seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), rates


def largest_difference(ours: Array, theirs: Array) -> float:
    """Relative, over the rates that both can represent; NaN if one of those is NaN."""
    compared = ~(ours < LEAST_COMPARED_HZ)
    return float(np.max(np.abs(theirs[compared] / ours[compared] - 1)))


def main() -> int:
    points = draw_points(POINTS)
    # In turns, so that a busy spell of the machine slows both.
    rounds = [(run_ringfield(points), run_nnmt(points)) for _ in range(ROUNDS)]
    (_, ours), (_, theirs) = rounds[0]
    difference = largest_difference(ours, theirs)
    print(f"lif-rate at {POINTS} points, one thread, medians of {ROUNDS} rounds")
    for side, name in enumerate(["ringfield", f"NNMT {version('nnmt')}"]):
        nanoseconds = statistics.median(each[side][0] for each in rounds) / POINTS * 1e9
        print(f"  {name:12} {nanoseconds:8.1f} ns a point")
    ratios = sorted(peer[0] / own[0] for own, peer in rounds)
    print(f"  ratio {statistics.median(ratios):.0f}, from {ratios[0]:.0f} to {ratios[-1]:.0f}")
    print(f"  largest relative difference {difference:.1e}")
    if not difference <= AGREEMENT:
        print(f"The two sides differ by more than {AGREEMENT}.", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
