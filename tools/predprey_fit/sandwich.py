"""Measure a regression's uncertainty by how far whole blocks of trials disagree.

This is the cluster-robust ("sandwich") variance with Bell and McCaffrey's corrections
for few clusters: CR2 residuals, and Satterthwaite's degrees of freedom. With equal
blocks and a plain mean, it is the t-test on the blocks' means.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from predprey._checks import Floats

# More blocks than this are merged, which is as valid and bounds the work. It is a
# prime so that groups whose blocks alternate do not end up with few.
MOST_BLOCKS = 199


class Sandwich(NamedTuple):
    """Each block's pull on some contrasts, and the degrees of freedom of each contrast.

    The variance is ``scores.T @ scores``, which is near the identity if trials are
    independent and scatter as the errors say. Row k is the same block in every group.
    `freedom` is NaN if a contrast rests on one block alone, so that none can check it.
    """

    scores: Floats
    freedom: float


def sandwich(
    basis: Floats, residuals: Floats, blocks: NDArray[np.intp], contrasts: Floats
) -> Sandwich:
    """Sum Pearson `residuals` by block, along each column of ``basis @ contrasts``.

    `basis` spans the ways in which the fit can move. Both have orthonormal columns.
    """
    size, count = contrasts.shape
    scores, merged = np.zeros((MOST_BLOCKS, count)), blocks % MOST_BLOCKS
    # The variance's expected trace, and the parts of that of its square.
    total, squares, shared = 0.0, 0.0, np.zeros((size, size))
    for block in np.unique(merged):
        own = basis[merged == block]
        leverage, axes = np.linalg.eigh(own.T @ own)
        along, alone = axes.T @ contrasts, leverage > 1 - 1e-6
        if (along[alone] ** 2).sum() > 0.01:
            return Sandwich(scores, math.nan)
        # A block draws the fit towards itself, and so understates its own residuals.
        along *= (~alone / np.sqrt(np.maximum(1 - leverage, 1e-6)))[:, np.newaxis]
        scores[block] = residuals[merged == block] @ own @ axes @ along
        drawn = axes * leverage @ along
        within, absorbed = along.T * leverage @ along, drawn.T @ drawn
        total += np.trace(within - absorbed)
        squares += (within * (within - 2 * absorbed)).sum()
        shared += drawn @ drawn.T
    return Sandwich(scores, max(total**2 / (squares + (shared**2).sum()) / count, 1))


def orthonormal(columns: Floats) -> Floats:
    """Return a basis for some columns, without any that the rest all but repeat."""
    basis, lengths, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(basis[:, lengths >= 1e-6 * lengths[0]])
