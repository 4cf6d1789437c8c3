"""Median regression with a ridge penalty."""

import numpy as np

from popduck.demography.arrays import Floats

ROUNDS = 4


def median_fit(table: Floats, target: Floats, weights: Floats, penalty: Floats, near: float) -> Floats:
    """Coefficients [column] that minimise weighted absolute error, by reweighted least squares.

    `table` is [row, column]. `penalty`, shaped like it, is added to the squares of its cells on the diagonal
    of the normal equations, which pulls each coefficient toward 0. Errors below `near` count as squares.
    """
    coefficients = np.zeros(table.shape[1])
    for _ in range(ROUNDS):
        weight = weights / np.maximum(np.abs(target - table @ coefficients), near)
        weighted = table.T * weight
        normal = weighted @ table + np.diag(weight @ penalty + 1e-12)
        coefficients = np.linalg.solve(normal, weighted @ target).astype(np.float64)
    return coefficients
