"""Taillard's instance generator."""

import numpy as np

_MULTIPLIER = 16807
_MODULUS = 2**31 - 1


def generate_times(jobs: int, machines: int, seed: int) -> np.ndarray:
    """Times from 1 to 99, jobs × machines. They are drawn machine by machine."""
    times = []
    for _ in range(machines * jobs):
        seed = _MULTIPLIER * seed % _MODULUS
        times.append(1 + 99 * seed // _MODULUS)
    return np.reshape(times, (machines, jobs)).T
