"""The dual simplex method over a `Basis`, for columns that all have two limits."""

from typing import NamedTuple

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.tour.kernels.basis import (
    Basis,
    Matrix,
    add_column,
    exchange,
    solve_columns,
    solve_rows,
)

OPTIMAL, CUT_OFF, UNFINISHED = range(3)
_FEASIBLE = 1e-7
_LEAST_PIVOT = 1e-6


class Point(NamedTuple):
    """A basic solution. `dual` has an entry for each row, and the others for each column."""

    lower: np.ndarray
    upper: np.ndarray
    value: np.ndarray
    reduced_cost: np.ndarray
    may_move: np.ndarray  # 1: up from its lower limit; −1: down from its upper; 0: basic or fixed
    weight: np.ndarray  # the Devex reference weights, by which the leaving column is chosen
    dual: np.ndarray


@kernel
def start(
    matrix: Matrix,
    basis: Basis,
    point: Point,
    costs: np.ndarray,
    supply: np.ndarray,
    tolerance: float,
) -> float:
    """Compute the basis's dual feasible point, and return its cost."""
    lower, upper, value, reduced_cost, may_move, _, dual = point
    ground, rows = len(basis.order) - 1, np.zeros(len(supply))
    for row in range(len(rows)):
        if row != ground:
            rows[row] = costs[basis.column[row]]
    solve_rows(matrix, basis, rows, dual, reduced_cost)
    for column in range(len(costs)):
        cost = reduced_cost[column] = costs[column] - reduced_cost[column]
        high = cost < -tolerance or (cost <= tolerance and value[column] >= upper[column])
        value[column] = upper[column] if high else lower[column]
        may_move[column] = (-1 if high else 1) * (lower[column] < upper[column])
    for row in range(len(rows)):
        if row != ground:
            value[basis.column[row]] = may_move[basis.column[row]] = 0

    amounts = supply.copy()
    for column in range(len(costs)):
        if value[column]:
            add_column(matrix, column, -value[column], amounts)
    solve_columns(matrix, basis, amounts, rows)
    for row in range(len(rows)):
        if row != ground:
            value[basis.column[row]] = amounts[row]
    total = 0.0
    for column in range(len(costs)):
        total += costs[column] * value[column]
    return total


@kernel
def pivot(
    matrix: Matrix,
    basis: Basis,
    point: Point,
    total: float,
    cutoff: float,
    tolerance: float,
    pivots: int,
) -> tuple[int, float]:
    """Raise the cost `total` until the point is feasible or it passes `cutoff`."""
    lower, upper, value, reduced_cost, may_move, weight, dual = point
    rows, ground = len(dual), len(basis.order) - 1
    amounts, direction, scratch = np.empty(rows), np.empty(rows), np.empty(rows)
    slope = np.empty(len(value))
    for _ in range(pivots):
        if total > cutoff:
            return CUT_OFF, total
        row, excess, worst = -1, 0.0, 0.0
        for other in range(rows):
            column = basis.column[other]
            miss = max(value[column] - upper[column], lower[column] - value[column])
            if miss > _FEASIBLE and miss * miss > worst * weight[column] and other != ground:
                row, excess, worst = other, miss, miss * miss / weight[column]
        if row < 0:
            return OPTIMAL, total
        leaving = basis.column[row]
        side = 1.0 if value[leaving] > upper[leaving] else -1.0

        scratch[:] = 0
        scratch[row] = 1
        solve_rows(matrix, basis, scratch, direction, slope)
        # The ratio test. If no column enters, the dual is unbounded and we step past the cutoff.
        entering, step = -1, (cutoff - total) / excess * 1.01 + tolerance
        for column in range(len(slope)):
            rate = side * may_move[column] * slope[column]
            room = abs(reduced_cost[column]) + tolerance  # so that ties go to the largest pivot
            if room < step * rate and rate > _LEAST_PIVOT:
                entering, step = column, room / rate
        if entering >= 0:
            step = abs(reduced_cost[entering] / slope[entering])
        total += step * excess
        for other in range(rows):
            dual[other] += side * step * direction[other]
        if entering < 0:
            return CUT_OFF, total
        for column in range(len(slope)):
            reduced_cost[column] -= side * step * slope[column]

        amounts[:] = 0
        add_column(matrix, entering, 1.0, amounts)
        solve_columns(matrix, basis, amounts, scratch)
        if not abs(amounts[row] - slope[entering]) < 0.1 * _LEAST_PIVOT:
            break  # rounding errors have built up
        move, reference = side * excess / amounts[row], weight[leaving] / amounts[row] ** 2
        for other in range(rows):
            column, amount = basis.column[other], amounts[other]
            value[column] -= move * amount
            weight[column] = max(weight[column], amount * amount * reference)
        value[entering] += move
        value[leaving] = upper[leaving] if side > 0 else lower[leaving]
        weight[entering], reduced_cost[entering] = max(reference, 1.0), 0.0
        may_move[entering], may_move[leaving] = 0, -side * (lower[leaving] < upper[leaving])
        exchange(matrix, basis, row, entering, amounts, direction)
    return UNFINISHED, total
