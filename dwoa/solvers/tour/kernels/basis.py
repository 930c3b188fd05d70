"""A simplex basis for a network with a few side constraints: a spanning tree and a small inverse.

The rows are the network's nodes, then a ground node, then the cuts. A column has +1 at its tail,
−1 at its head, and 1 in each cut that holds both ends. A cut's slack is a loop on the cut's own
row. Each node's basic column is the tree arc to its parent. Each cut adds one more basic column,
and `inverse` holds the cuts' part of those columns' rows of the basis inverse.
"""

from typing import NamedTuple

import numpy as np

from dwoa.jit import kernel


class Matrix(NamedTuple):
    tails: np.ndarray
    heads: np.ndarray
    inside: np.ndarray  # [row, cut]
    cut_starts: np.ndarray  # cut k has the columns `cut_columns[cut_starts[k]:cut_starts[k + 1]]`
    cut_columns: np.ndarray


class Basis(NamedTuple):
    column: np.ndarray  # by row
    order: np.ndarray  # the ground first, and every other node after its parent
    parent: np.ndarray
    sign: np.ndarray  # 1 where a node is the tail of its tree arc, else −1
    inverse: np.ndarray


@kernel
def factorise(matrix: Matrix, basic: np.ndarray, basis: Basis) -> bool:
    """Fill `basis` from its columns; False if they are no basis."""
    tails, heads = matrix.tails, matrix.heads
    ground, cuts = len(basis.order) - 1, len(basis.inverse)
    if len(basic) != ground + cuts:
        return False
    first_end, next_end = np.full(len(basis.column), -1), np.empty(2 * len(basic), np.int64)
    for end in range(len(next_end)):
        node = heads[basic[end // 2]] if end % 2 else tails[basic[end // 2]]
        next_end[end], first_end[node] = first_end[node], end

    reached, in_tree = np.zeros(ground + 1, np.bool_), np.zeros(len(basic), np.bool_)
    basis.order[0], reached[ground], count = ground, True, 1
    for place in range(ground + 1):
        if place == count:
            return False
        end = first_end[basis.order[place]]
        while end >= 0:
            column = basic[end // 2]
            node = tails[column] if end % 2 else heads[column]
            if not reached[node]:
                basis.order[count], basis.parent[node] = node, basis.order[place]
                basis.column[node], basis.sign[node] = column, 1 if end % 2 else -1
                reached[node] = in_tree[end // 2] = True
                count += 1
            end = next_end[end]

    cycles, flow = np.zeros((cuts, cuts)), np.empty(len(basis.column))
    for place in range(len(basic)):
        if not in_tree[place]:
            basis.column[count] = basic[place]
            flow[:] = 0
            add_column(matrix, basic[place], 1.0, flow)
            _send_along_tree(basis, flow)
            _charge_cuts(matrix, basis, flow)
            for cut in range(cuts):
                cycles[cut, count - ground - 1] = flow[ground + 1 + cut]
            count += 1
    return _invert(cycles, basis.inverse)


@kernel
def add_column(matrix: Matrix, column: int, amount: float, rows: np.ndarray) -> None:
    rows[matrix.tails[column]] += amount
    rows[matrix.heads[column]] -= amount
    at_tail, at_head = matrix.inside[matrix.tails[column]], matrix.inside[matrix.heads[column]]
    cuts = rows[len(rows) - len(at_tail) :]
    for cut in range(len(cuts)):
        cuts[cut] += amount if at_tail[cut] & at_head[cut] else 0.0


@kernel
def solve_columns(matrix: Matrix, basis: Basis, rows: np.ndarray, scratch: np.ndarray) -> None:
    """Solve B · x = `rows` for the basis B, and overwrite `rows` with x (FTRAN)."""
    for row in range(len(rows)):
        scratch[row] = rows[row]
    _send_along_tree(basis, scratch)
    _charge_cuts(matrix, basis, scratch)
    first = len(basis.order)
    for slot in range(len(basis.inverse)):
        amount, column = 0.0, basis.column[first + slot]
        for cut in range(len(basis.inverse)):
            amount += basis.inverse[slot, cut] * scratch[first + cut]
        if matrix.tails[column] < first:
            rows[matrix.tails[column]] -= amount
            rows[matrix.heads[column]] += amount
        rows[first + slot] = amount
    _send_along_tree(basis, rows)


@kernel
def solve_rows(
    matrix: Matrix, basis: Basis, wanted: np.ndarray, dual: np.ndarray, worth: np.ndarray
) -> None:
    """Solve dual · B = `wanted` for the basis B, and put dual · A into `worth` (BTRAN)."""
    tails, heads, first = matrix.tails, matrix.heads, len(basis.order)
    column, order, parent, sign, inverse = basis
    dual[:] = 0
    for place in range(1, first):
        node = order[place]
        dual[node] = dual[parent[node]] + sign[node] * wanted[node]
    of_cuts = dual[first:]
    for slot in range(len(inverse)):
        extra = column[first + slot]
        missing = wanted[first + slot] - (dual[tails[extra]] - dual[heads[extra]])
        for cut in range(len(inverse) if missing else 0):
            of_cuts[cut] += missing * inverse[slot, cut]

    worth[:] = 0
    for cut in range(len(inverse)):
        amount = of_cuts[cut]
        if abs(amount) > 1e-12:
            members = matrix.cut_columns[matrix.cut_starts[cut] : matrix.cut_starts[cut + 1]]
            for place in range(len(members)):
                worth[members[place]] += amount
    for place in range(1, first):
        node = order[place]
        dual[node] = dual[parent[node]] + sign[node] * (wanted[node] - worth[column[node]])
    for other in range(len(worth)):
        worth[other] += dual[tails[other]] - dual[heads[other]]


@kernel
def exchange(
    matrix: Matrix, basis: Basis, row: int, entering: int, amounts: np.ndarray, dual: np.ndarray
) -> None:
    """Replace the basic column of `row`, whose row of the inverse is `dual`, by `entering`."""
    column, order, parent, _, inverse = basis
    first, slot = len(order), row
    if row < first:  # the tree falls in two, and some column must join the parts again
        below = np.zeros(len(column), np.bool_)
        below[row] = True
        for place in range(1, first):
            below[order[place]] |= below[parent[order[place]]]
        link, slot = entering, first - 1
        while below[matrix.tails[link]] == below[matrix.heads[link]] and slot + 1 < len(column):
            slot += 1
            link = column[slot]
        _hang(matrix, basis, below, row, link)

    of_cuts = dual[first:]
    for other in range(len(inverse)):
        share = amounts[first + other] / amounts[row]
        if first + other == slot:
            column[slot], inverse[other], share = entering, 0.0, -1 / amounts[row]
        for cut in range(len(inverse) if share else 0):
            inverse[other, cut] -= share * of_cuts[cut]


@kernel
def _hang(matrix: Matrix, basis: Basis, below: np.ndarray, top: int, link: int) -> None:
    """Cut the subtree `below` from above `top`, and hang it from the column `link`."""
    column, order, parent, sign, _ = basis
    moved, kept, count = np.empty(len(order), np.uint32), 0, 0
    for place in range(len(order)):
        node = order[kept] = moved[count] = order[place]
        count += below[node]
        kept += not below[node]
    tail, head = matrix.tails[link], matrix.heads[link]
    node, above = (tail, head) if below[tail] else (head, tail)
    while below[node]:
        old_parent, old_link = parent[node], column[node]
        parent[node], column[node], sign[node] = (
            above,
            link,
            1 if matrix.tails[link] == node else -1,
        )
        order[kept], below[node] = node, False
        kept += 1
        if node != top:
            node, above, link = old_parent, node, old_link
    for place in range(count):
        if below[moved[place]]:
            order[kept] = moved[place]
            kept += 1


@kernel
def _send_along_tree(basis: Basis, rows: np.ndarray) -> None:
    """Turn each node's supply into the flow on its tree arc."""
    for place in range(len(basis.order) - 1, 0, -1):
        node = basis.order[place]
        rows[basis.parent[node]] += rows[node]
        rows[node] *= basis.sign[node]
    rows[basis.order[0]] = 0


@kernel
def _charge_cuts(matrix: Matrix, basis: Basis, rows: np.ndarray) -> None:
    """Take the tree's flows off the cuts' rows."""
    inside, cuts = matrix.inside, rows[len(basis.order) :]
    for node in range(len(basis.order) - 1):
        flow = rows[node]
        if flow:
            above = basis.parent[node]
            for cut in range(len(cuts)):
                cuts[cut] -= flow if inside[node, cut] & inside[above, cut] else 0.0


@kernel
def _invert(square: np.ndarray, inverse: np.ndarray) -> bool:
    """Gauss–Jordan, since LAPACK would cost the start-up an import of SciPy."""
    size = len(square)
    inverse[:] = 0
    for step in range(size):
        inverse[step, step] = 1
    for step in range(size):
        best = step
        for row in range(step, size):
            if abs(square[row, step]) > abs(square[best, step]):
                best = row
        pivot = square[best, step]
        if abs(pivot) < 1e-9:
            return False
        for table in (square, inverse):
            for cut in range(size):
                table[best, cut], table[step, cut] = table[step, cut], table[best, cut] / pivot
        for row in range(size):
            share = square[row, step]
            if row != step and share:
                for table in (square, inverse):
                    line, pivot_line = table[row], table[step]
                    for cut in range(size):
                        line[cut] -= share * pivot_line[cut]
    return True
