"""The peers of maros_meszaros. Each puts a model into its own form, untimed, and returns its set-up and solve.

As a program it gives a file to PIQP, for a measurement of memory. With no file it only imports its libraries.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import clarabel
import highspy
import numpy as np
import osqp
import piqp
import scipy.sparse as sparse
import scs

from bench.maros_meszaros_models import Model, Vector, load, quiet_highs

Solve = Callable[[], Any]
Peer = Callable[[Model, float], Solve]

# Only the time limit should stop a peer.
MANY_ITERATIONS = 10**9


def prepare_piqp(model: Model, tolerance: float) -> Solve:
    equal = model.row_lower == model.row_upper
    equations = model.matrix[equal], model.row_lower[equal]
    inequalities = model.matrix[~equal], model.row_lower[~equal], model.row_upper[~equal]

    def solve() -> Any:
        solver = piqp.SparseSolver()
        solver.settings.eps_abs = solver.settings.eps_rel = tolerance
        solver.settings.eps_duality_gap_abs = solver.settings.eps_duality_gap_rel = tolerance
        solver.setup(model.hessian, model.cost, *equations, *inequalities, model.lower, model.upper)
        solver.solve()
        return np.array(solver.result.x)

    return solve


def with_bounds_as_rows(model: Model) -> tuple[sparse.csc_matrix, Vector, Vector]:
    bounded = np.isfinite(model.lower) | np.isfinite(model.upper)
    return (
        sparse.vstack([model.matrix, sparse.identity(len(bounded), format="csr")[bounded]], format="csc"),
        np.concatenate([model.row_lower, model.lower[bounded]]),
        np.concatenate([model.row_upper, model.upper[bounded]]),
    )


def as_cones(model: Model) -> tuple[sparse.csc_matrix, Vector, int]:
    """A, b and the number of equations, which come first, for Ax + s = b with s = 0 or s ≥ 0."""
    matrix, lower, upper = with_bounds_as_rows(model)
    equal = lower == upper
    above, below = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
    stacked = sparse.vstack([matrix[equal], matrix[above], -matrix[below]], format="csc")
    return stacked, np.concatenate([upper[equal], upper[above], -lower[below]]), int(equal.sum())


def prepare_osqp(model: Model, tolerance: float) -> Solve:
    triangle, rows = sparse.triu(model.hessian, format="csc"), with_bounds_as_rows(model)
    settings = {"eps_abs": tolerance, "eps_rel": tolerance, "max_iter": MANY_ITERATIONS, "polishing": True}

    def solve() -> Any:
        solver = osqp.OSQP()
        solver.setup(triangle, model.cost, *rows, verbose=False, **settings)
        return solver.solve(raise_error=False).x

    return solve


def prepare_scs(model: Model, tolerance: float) -> Solve:
    matrix, side, equations = as_cones(model)
    data = {"P": sparse.triu(model.hessian, format="csc"), "A": matrix, "b": side, "c": model.cost}
    cones = {"z": equations, "l": len(side) - equations}
    settings = {"eps_abs": tolerance, "eps_rel": tolerance, "max_iters": MANY_ITERATIONS, "verbose": False}
    return lambda: scs.SCS(data, cones, **settings).solve()["x"]


def prepare_clarabel(model: Model, tolerance: float) -> Solve:
    matrix, side, equations = as_cones(model)
    triangle = sparse.triu(model.hessian, format="csc")
    cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(side) - equations)]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
    return lambda: clarabel.DefaultSolver(triangle, model.cost, matrix, side, cones, settings).solve().x


def prepare_highs(model: Model, tolerance: float) -> Solve:
    given = highspy.HighsModel()
    linear, entries, quadratic = given.lp_, given.lp_.a_matrix_, given.hessian_
    linear.num_row_, linear.num_col_ = model.matrix.shape
    linear.col_cost_, linear.col_lower_, linear.col_upper_ = model.cost, model.lower, model.upper
    linear.row_lower_, linear.row_upper_ = model.row_lower, model.row_upper
    entries.start_, entries.index_, entries.value_ = model.matrix.indptr, model.matrix.indices, model.matrix.data
    triangle = sparse.tril(model.hessian, format="csc")
    quadratic.dim_ = linear.num_col_
    quadratic.start_, quadratic.index_, quadratic.value_ = triangle.indptr, triangle.indices, triangle.data
    highs = quiet_highs()
    highs.setOptionValue("primal_feasibility_tolerance", tolerance)
    highs.setOptionValue("dual_feasibility_tolerance", tolerance)

    def solve() -> Any:
        highs.passModel(given)
        highs.run()
        return highs.getSolution().col_value

    return solve


PEERS: dict[str, Peer] = {
    "piqp": prepare_piqp,
    "clarabel": prepare_clarabel,
    "highs": prepare_highs,
    "osqp": prepare_osqp,
    "scs": prepare_scs,
}

if __name__ == "__main__":
    if len(sys.argv) > 1:
        prepare_piqp(load(Path(sys.argv[1])), float(sys.argv[2]))()
    print(json.dumps({}))
