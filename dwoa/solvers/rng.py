"""Random numbers (SplitMix64) with the state in a small array, so that runs share nothing."""

import numpy as np

from dwoa.jit import kernel


def new_rng(seed: int, stream: int = 0) -> np.ndarray:
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64)


@kernel
def random_bits(rng: np.ndarray) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def random_below(rng: np.ndarray, limit: int) -> int:
    """An integer from 0 to `limit` − 1, for a limit below 2³¹."""
    return (np.int64(random_bits(rng) >> np.uint64(32)) * limit) >> 32  # type: ignore[return-value]


@kernel
def random_unit(rng: np.ndarray) -> float:
    """A float in [0, 1)."""
    return np.int64(random_bits(rng) >> np.uint64(11)) / 2.0**53


@kernel
def shuffle(rng: np.ndarray, values: np.ndarray) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = random_below(rng, last + 1)
        values[last], values[other] = values[other], values[last]
