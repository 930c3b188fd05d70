"""The steps of the published DWOA, on a pod of whales that are chains."""

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.paper.kernels.chains import (
    chain_length,
    copy_chain,
    job_count,
    keep_if_better,
    wide,
)
from dwoa.solvers.paper.kernels.crossovers import JBX, MPX, TPX, cross
from dwoa.solvers.paper.kernels.descent import descend
from dwoa.solvers.paper.kernels.moves import (
    DOUBLE_INSERT,
    INSERT,
    REBUILD,
    SWAP,
    move_block,
    rebuild,
    swap_job,
)
from dwoa.solvers.rng import random_below, random_unit

TRIES = 4  # random jobs or pairs that a whale tries to move in one PNS
SERIES = INSERT + SWAP + DOUBLE_INSERT


@kernel
def hunt(
    delays: np.ndarray,
    pod: np.ndarray,
    start: int,
    stop: int,
    best: int,
    pb: float,
    spare: np.ndarray,
    rng: np.ndarray,
) -> None:
    """Each whale explores with probability `pb`, and else closes in on the best whale."""
    for member in range(start, stop):
        if random_unit(rng) < pb:
            mate, crossover = random_below(rng, len(pod)), JBX
        else:
            mate, crossover = best, TPX if random_unit(rng) < 0.5 else MPX
        cross(delays, pod[member], pod[mate], crossover, chain_length(pod[member]), spare, rng)


@kernel
def parallel_search(
    delays: np.ndarray, whales: np.ndarray, d: int, trial: np.ndarray, rng: np.ndarray
) -> None:
    """PNS: each whale searches one random neighbourhood, and keeps the better order."""
    size = job_count(trial)
    for member in range(len(whales)):
        whale, neighbourhood = whales[member], 1 << random_below(rng, 4)
        if neighbourhood == REBUILD:
            copy_chain(whale, trial)
            rebuild(delays, trial, d, rng)
            keep_if_better(trial, whale)
            continue
        width = 2 if neighbourhood == DOUBLE_INSERT else 1
        for _ in range(TRIES):
            position = 1 + random_below(rng, size + 1 - width)
            if neighbourhood == SWAP:
                swap_job(delays, whale, position)
            else:
                move_block(delays, whale, size, position, position + width - 1)


@kernel
def serial_search(
    delays: np.ndarray, whale: np.ndarray, rounds: int, d: int, trial: np.ndarray, rng: np.ndarray
) -> None:
    """SNS: rebuild a copy, take it through the other neighbourhoods, and keep the better."""
    for _ in range(rounds):
        copy_chain(whale, trial)
        rebuild(delays, trial, d, rng)
        descend(delays, trial, wide(SERIES))
        keep_if_better(trial, whale)
