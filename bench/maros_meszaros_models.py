"""Quadratic programs as the peers and the check get them: read by HiGHS, so that nothing here depends on Cleave."""

import gzip
import pickle
import tempfile
from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse as sparse
from numpy.typing import NDArray

from bench.processes import BUILD

Vector = NDArray[np.float64]


@dataclass
class Model:
    """Minimise constant + cost·x + ½xᵀ hessian x, with bounds on x and on matrix x."""

    constant: float
    cost: Vector
    hessian: sparse.csc_matrix
    matrix: sparse.csc_matrix
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector

    def is_solved_by(self, x: Vector, optimum: float, accuracy: float) -> bool:
        """The one check for every solver. A NaN fails it."""

        def holds(values: Vector, lower: Vector, upper: Vector) -> bool:
            nearest = np.clip(values, lower, upper)
            return bool(np.all(abs(values - nearest) <= accuracy * (1 + abs(nearest))))

        if x.shape != self.cost.shape or not np.isfinite(x).all():
            return False
        objective = self.constant + x @ (self.cost + self.hessian @ x / 2)
        return (
            holds(x, self.lower, self.upper)
            and holds(self.matrix @ x, self.row_lower, self.row_upper)
            and bool(abs(objective - optimum) <= accuracy * (1 + abs(optimum)))
        )


def quiet_highs() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.setOptionValue("threads", 1)
    return highs


def read(path: Path) -> Model:
    highs = quiet_highs()
    # HiGHS goes by the extension, and does not know .qps.
    with tempfile.NamedTemporaryFile(suffix=".mps") as plain:
        Path(plain.name).write_bytes(gzip.decompress(path.read_bytes()))
        if highs.readModel(plain.name) == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS cannot read {path}")
    model = highs.getModel()
    linear, entries, quadratic = model.lp_, model.lp_.a_matrix_, model.hessian_
    rows, columns = linear.num_row_, linear.num_col_
    triangle = sparse.csc_matrix((columns, columns))
    if quadratic.dim_:
        triangle = sparse.csc_matrix((quadratic.value_, quadratic.index_, quadratic.start_), triangle.shape)
    return Model(
        linear.offset_,
        np.array(linear.col_cost_),
        (triangle + sparse.tril(triangle, -1).T).tocsc(),
        sparse.csc_matrix((entries.value_, entries.index_, entries.start_), (rows, columns)),
        *map(np.array, (linear.row_lower_, linear.row_upper_, linear.col_lower_, linear.col_upper_)),
    )


def load(path: Path) -> Model:
    """Reads each version of a file only once."""
    status = path.stat()
    cached = BUILD / "bench-data" / f"{path.name}-{status.st_size}-{status.st_mtime_ns}.pickle"
    if not cached.exists():
        cached.parent.mkdir(parents=True, exist_ok=True)
        draft = cached.with_suffix(".draft")
        draft.write_bytes(pickle.dumps(read(path)))
        draft.rename(cached)
    with open(cached, "rb") as file:
        model: Model = pickle.load(file)
    return model
