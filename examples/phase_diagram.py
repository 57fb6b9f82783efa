"""Where Brunel's network oscillates, from a sweep of its inhibition and its drive."""

from pathlib import Path

import numpy as np

import ringfield

weights_mv, drives_hz = np.linspace(-0.3, -0.8, 21), np.linspace(40, 10, 7)
columns = ringfield.sweep(
    Path(__file__).with_name("brunel-asynchronous.toml"),
    vary={"external.rate_hz": drives_hz, "synapses.weight_mv.1": weights_mv},
    select="stability.stable",
)
print("drive (Hz)  g from 3 to 8; ~ oscillates")
for drive_hz, row in zip(drives_hz, columns["stability.stable"].reshape(7, -1), strict=True):
    print(f"{drive_hz:10.0f} ", " ".join("." if is_stable else "~" for is_stable in row))
