"""Rates, transfer functions and working points. NNMT takes volts and seconds, and uses one thread.

It would need minutes for the last two, so there it is timed on an evenly spread part of the work.
"""

import sys
from importlib.metadata import version

import nnmt
import numpy as np
from contest import ROOT, Array, Contest, Outcome, timed

import ringfield

PEER = f"NNMT {version('nnmt')}"
# Long enough for a steady median of our short calls.
LEAST_S = 0.3


def lif_rate() -> Contest:
    random, points = np.random.default_rng(1), 100_000
    mu, sigma = random.uniform(-20, 60, points), random.uniform(0.5, 20, points)
    rates_of, volts = nnmt.lif.delta._firing_rates_for_given_input, (mu / 1000, sigma / 1000)
    return Contest(
        "a point",
        PEER,
        lambda: timed(lambda: ringfield.lif_rate(mu, sigma, 20, 2, 20, 0), points, LEAST_S),
        lambda _: timed(lambda: rates_of(*volts, 0.0, 0.02, 0.02, 0.002), points, LEAST_S),
        # 16 roundings on each side, and a condition number that reaches 2800 before underflow.
        32 * 2800 * sys.float_info.epsilon,
    )


def transfer() -> Contest:
    """We also solve for the working point, which NNMT is given."""
    model, stride = ROOT / "examples/microcircuit.toml", 10
    frequencies = np.arange(1.0, 501.0)
    settings = {"analysis.frequencies_hz": frequencies, "analysis.linearisation": "bos-2016"}
    parts = ["transfer_re_hz_per_mv", "transfer_im_hz_per_mv"]
    point = ringfield.solve(model, "working_point")["working_point"]

    def ours() -> Array:
        response = ringfield.solve(model, [f"response.{part}" for part in parts], set=settings)
        real, imaginary = (response["response"][part][::stride] for part in parts)
        return np.array(real + 1j * imaginary)

    def theirs() -> Array:
        inputs = point["mu_mv"] / 1000, point["sigma_mv"] / 1000
        omegas = 2 * np.pi * frequencies[::stride]
        shift = nnmt.lif.exp._transfer_function_shift
        return np.array(shift(*inputs, 0.01, 0.0005, 0.002, 0.015, 0.0, omegas) / 1000)

    values = 8 * frequencies.size
    return Contest(
        "a value",
        PEER,
        lambda: timed(ours, values, LEAST_S),
        lambda _: timed(theirs, values // stride),
        1e-11,
    )


def brunel_scan() -> Contest:
    """g from 3 to 8, and from 1 to 4 times the drive that just reaches threshold."""
    weights_mv, drives_hz, part = np.linspace(-0.3, -0.8, 50), np.linspace(10, 40, 50), np.s_[4::10]
    vary = {"synapses.weight_mv.1": "-0.3:-0.8:50", "external.rate_hz": "10:40:50"}
    model, path = ROOT / "examples/brunel-asynchronous.toml", "working_point.rate_hz.0"

    def rate_hz(weight_mv: float, drive_hz: float) -> float:
        weights, counts = np.array([[0.1, weight_mv]] * 2) / 1000, np.array([[1000.0, 250.0]] * 2)
        external = np.full((2, 1), 1e-4), np.full((2, 1), 1000.0), np.array([drive_hz])
        solve = nnmt.lif.delta._firing_rates
        return float(solve(weights, counts, 0.01, 0.02, 0.02, 0.002, *external)[0])

    def ours() -> Array:
        return np.array(ringfield.sweep(model, vary, path)[path].reshape(50, 50)[part, part])

    def theirs(_: int) -> Outcome:
        rates = np.vectorize(rate_hz, otypes=[float])
        return timed(lambda: rates(weights_mv[part, None], drives_hz[part]), 25)

    # NNMT integrates the flow until the rates change by less than about this.
    return Contest("a point", PEER, lambda: timed(ours, 2500, LEAST_S), theirs, 1e-5)
