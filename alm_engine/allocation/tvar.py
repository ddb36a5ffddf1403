"""The least TVaR under linear constraints: Rockafellar and Uryasev's programme, in dual form.

The dual has a row for each variable and a column for each scenario, which suits the simplex
method. Scenarios far from the VaR are first taken as wholly in the tail or wholly out of it, and
freed only when a solution contradicts that, so the answer is that of the full programme.
"""

import numpy as np
from scipy.optimize import linprog

from alm_engine.allocation.measures import tail_count
from alm_engine.arrays import Floats
from alm_engine.errors import InputError

# Scenarios left free on each side of the VaR at first.
_MARGIN = 100


def least_tvar(
    returns: Floats, confidence: float, rows: Floats, limits: Floats, start: Floats
) -> Floats:
    """The x with `rows @ x <= limits` whose first entries, the weights, have the least TVaR.

    The weights add up to one. `start` is a guess of them, which only affects the speed.
    """
    count, size = returns.shape
    # Unit scale keeps the solver's absolute tolerances small against the losses.
    losses = -returns / returns.std()
    cap, rank = 1 / ((1 - confidence) * count), tail_count(confidence, count)
    order = np.argsort(-(losses @ start))
    in_tail, free = np.zeros((2, count), dtype=bool)
    in_tail[order[: max(rank - _MARGIN, 0)]] = True
    free[order[max(rank - _MARGIN, 0) : rank + _MARGIN]] = True
    variables = rows.shape[1]
    while True:
        chosen = int(free.sum())
        # Columns: scenario probabilities, multipliers of the rows, multiplier of the budget.
        matrix = np.zeros((variables + 1, chosen + len(rows) + 1))
        matrix[:size, :chosen], matrix[-1, :chosen] = losses[free].T, 1
        matrix[:-1, chosen:-1], matrix[:size, -1] = rows.T, 1
        fixed = np.zeros(variables + 1)
        fixed[:size], fixed[-1] = -cap * losses[in_tail].sum(axis=0), 1 - cap * in_tail.sum()
        bounds = np.repeat([[0, cap], [0, np.inf], [-np.inf, np.inf]], [chosen, len(rows), 1], 0)
        cost = np.concatenate([np.zeros(chosen), limits, [1]])
        options = {"presolve": False, "dual_feasibility_tolerance": 1e-10}
        found = linprog(cost, A_eq=matrix, b_eq=fixed, bounds=bounds, options=options)
        if not found.success:
            raise InputError(f"The TVaR programme has no solution: {found.message}")
        solution, var = found.eqlin.marginals[:-1], -found.eqlin.marginals[-1]
        excess = losses @ solution[:size] - var
        wrong = np.where(in_tail, -excess, excess) * ~free
        if wrong.max() <= 1e-10:
            return solution
        worst = np.argsort(-wrong)[: min(int((wrong > 1e-10).sum()), max(4 * _MARGIN, chosen))]
        free[worst], in_tail[worst] = True, False
