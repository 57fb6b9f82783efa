"""Time the masked ring beside dense NumPy, on one thread and in one run.

pip install -r benches/peers/requirements.txt
python benches/peers/masked_ring.py
"""

import os

# Before NumPy loads, which is when it reads them.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import json
import statistics
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

HERE = Path(__file__).resolve().parent
NEURONS = 2000
MODES = 10
ROUNDS = 5
# The dense side sums N terms, and takes the root of an eigenvalue of JᵀJ.
AGREEMENT = NEURONS * sys.float_info.epsilon


def run_ringfield(neurons: int) -> tuple[float, Array]:
    """The median seconds from the text of the model to the singular values, and those."""
    command = ["cargo", "bench", "--quiet", "--bench", "ring", "--", "--peer", str(neurons)]
    seconds, values = json.loads(subprocess.check_output(command, cwd=HERE))
    return seconds, np.array(values)


def run_numpy(neurons: int) -> tuple[float, Array]:
    """The same from Eq. 5 as it is printed. The eigenvalues of JᵀJ are faster than an SVD."""
    couplings = tomllib.loads((HERE / "masked_ring.toml").read_text())["coupling"]
    start = time.perf_counter()
    units = np.arange(neurons)
    degrees = 180 / neurons * np.minimum(units, neurons - units)
    lags, slopes = np.abs(units[:, None] - units), (units < neurons // 2).astype(float)

    def gated(pair: str) -> Array:
        area, width = couplings[pair]["area"], couplings[pair]["width_deg"]
        peak = area / (neurons / 180 * np.sqrt(2 * np.pi) * width)
        matrix: Array = slopes[:, None] * (peak * np.exp(-0.5 * (degrees / width) ** 2))[lags]
        return matrix

    one = np.eye(neurons)
    loop = gated("ei") @ np.linalg.solve(one + gated("ii"), gated("ie"))
    jacobian = np.linalg.solve(one - gated("ee") + loop, np.diag(slopes))
    values = np.sqrt(np.linalg.eigvalsh(jacobian.T @ jacobian)[::-1][:MODES])
    return time.perf_counter() - start, values


def main() -> int:
    # In turns, so that a busy spell of the machine slows both.
    rounds = [(run_ringfield(NEURONS), run_numpy(NEURONS)) for _ in range(ROUNDS)]
    (_, ours), (_, theirs) = rounds[0]
    difference = float(np.max(np.abs(theirs / ours - 1)))
    print(f"Top {MODES} singular values at N = {NEURONS}, one thread, medians of {ROUNDS} rounds")
    for side, name in enumerate(["ringfield", f"NumPy {np.__version__}"]):
        print(f"  {name:12} {1000 * statistics.median(each[side][0] for each in rounds):9.3f} ms")
    ratios = sorted(peer[0] / own[0] for own, peer in rounds)
    print(f"  ratio {statistics.median(ratios):.0f}, from {ratios[0]:.0f} to {ratios[-1]:.0f}")
    print(f"  largest relative difference {difference:.1e}")
    if not difference <= AGREEMENT:
        print(f"The two sides differ by more than {AGREEMENT}.", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
