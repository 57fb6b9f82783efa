"""The ten largest singular values of a masked ring's Jacobian."""

import sys
import tomllib

import numpy as np
from contest import ROOT, Array, Contest, timed

import ringfield

MODEL = ROOT / "benches/masked_ring.toml"
MODES = 10


def dense(neurons: int) -> Array:
    """From Eq. 5 as it is printed. The eigenvalues of JᵀJ are faster than an SVD."""
    couplings, units = tomllib.loads(MODEL.read_text())["coupling"], np.arange(neurons)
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
    return np.array(np.sqrt(np.linalg.eigvalsh(jacobian.T @ jacobian)[::-1][:MODES]))


def masked_ring(neurons: int = 2000) -> Contest:
    def ours() -> Array:
        results = ringfield.solve(
            MODEL, "jacobian.singular_values", set={"network.neurons": neurons}
        )
        return np.array(results["jacobian"]["singular_values"])

    return Contest(
        "the ring",
        f"NumPy {np.__version__}",
        lambda: timed(ours, 1, 0.3),
        lambda _: timed(lambda: dense(neurons), 1),
        # The dense side sums N terms, and takes the root of an eigenvalue of JᵀJ.
        neurons * sys.float_info.epsilon,
    )
