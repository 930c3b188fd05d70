"""Choosing the arc to branch on: by pseudo-costs, which strong branching initialises."""

import numpy as np

from dwoa.solvers.tour.proof.core import NodeLP

_TRIALS = 12  # the most arcs that are scored at a node
_PATIENCE = 4  # scoring ends after this many arcs in a row that were no better
_TRIAL_PIVOTS = 25


class Branching:
    def __init__(self, arcs: int) -> None:
        self._gains = np.zeros((2, arcs))  # summed, for each unit of flow, down and up
        self._seen = np.zeros((2, arcs))

    def learn(self, arc: int, moved: float, gain: float) -> None:
        """Pushing the arc's flow by `moved` raised the bound by `gain`."""
        self._gains[int(moved > 0), arc] += max(gain, 0) / abs(moved)
        self._seen[int(moved > 0), arc] += 1

    def choose(self, lp: NodeLP, arcs: np.ndarray, value: float, cutoff: float) -> tuple[int, bool]:
        """One of these fractional arcs, and whether using it more looks the better side."""
        flow = lp.flow()[arcs]
        moves = np.array([np.floor(flow) - flow, np.ceil(flow) - flow])
        seen = self._seen[:, arcs]
        usual = (self._gains.sum(1, keepdims=True) + 1e-6) / (self._seen.sum(1, keepdims=True) + 1)
        gains = abs(moves) * np.where(seen, self._gains[:, arcs] / np.maximum(seen, 1), usual)
        least = 1e-3 * (cutoff - value)
        ranked = np.argsort(-(gains + least).prod(axis=0), kind="stable")

        best, best_score, failures = ranked[0], 0.0, 0
        for slot in ranked[:_TRIALS].tolist():
            arc, below = arcs[slot], int(flow[slot])
            if not seen[:, slot].all():
                for side, limits in enumerate([(0, below), (below + 1, 2**31)]):
                    gains[side, slot] = lp.probe(arc, *limits, cutoff, _TRIAL_PIVOTS)
                    self.learn(arc, moves[side, slot], gains[side, slot])
            score = (gains[0, slot] + least) * (gains[1, slot] + least)
            best, best_score, failures = (
                (slot, score, 0) if score > best_score else (best, best_score, failures + 1)
            )
            if failures >= _PATIENCE:
                break
        return int(arcs[best]), bool(gains[1, best] <= gains[0, best])
