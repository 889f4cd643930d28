"""Split problems as users write them, against the same problems solved whole by SciPy."""

import gzip
import json
import runpy

import numpy as np
import pytest
from harness import ROOT, cleave, cleave_json
from scipy import io, optimize, sparse, special

EXAMPLES = ROOT / "examples" / "split"
DATA = runpy.run_path(str(EXAMPLES / "make_data.py"))
PLACES = pytest.mark.parametrize("where", [[], ["--workers", 2]], ids=["in-process", "workers"])


def part(result, side):
    return np.array([value for name, value in result["variables"].items() if name.startswith(side)])


def write_problem(directory, problem):
    (directory / "problem.json").write_text(json.dumps(problem, indent=1))
    return directory / "problem.json"


# Each of these returns the optimal objective, a side, and that side's optimal values where they are unique.


def denoising():
    """By projected gradient steps on the dual, which is least squares within bounds."""
    signal = np.loadtxt(EXAMPLES / "denoising" / "signal.csv", skiprows=1)
    duals = np.zeros(len(signal) + 1)
    for _ in range(10_000):
        x = signal + np.diff(duals)
        duals[1:-1] = np.clip(duals[1:-1] + 0.45 * np.diff(x), -1.5, 1.5)
    return np.sum((x - signal) ** 2) / 2 + 1.5 * np.abs(np.diff(x)).sum(), "x", x


def basis_pursuit():
    sensing = np.loadtxt(EXAMPLES / "basis_pursuit" / "sensing.csv", delimiter=",")
    measured = np.loadtxt(EXAMPLES / "basis_pursuit" / "measured.csv")
    whole = optimize.linprog(np.ones(100), A_eq=np.hstack([sensing, -sensing]), b_eq=measured)
    x = whole.x[:50] - whole.x[50:]
    assert np.count_nonzero(x.round(6)) == 4
    return whole.fun, "z", x


def sharing():
    def cost(x):
        first = np.sum((x[:2] - [40, 60]) ** 2) / 4
        second = x[2:4] @ np.array([[2, -0.5], [-0.5, 0.5]]) @ x[2:4] / 2 - x[2:4] @ [40, 10]
        return first + second + special.huber(10, x[4:] - [50, 30]) @ [1, 2]

    totals = optimize.LinearConstraint(np.tile(np.eye(2), 3), 0, [96, 128])
    whole = optimize.minimize(cost, np.full(6, 30.0), jac="3-point", method="SLSQP", constraints=totals, tol=1e-12)
    return whole.fun, "x", whole.x


def capacity():
    """The columns are wind, solar and gas, and then what is burnt and unmet at each time of each scenario."""
    cost, rows, limits = [9, 4, 6], [np.pad([2, 1], (0, 25))], [250]
    for chance, scenario in zip([0.4, 0.3, 0.2, 0.1], DATA["scenarios"](), strict=True):
        for time in range(3):
            supply, turbines = np.zeros((2, 27))
            supply[[0, 1, len(cost), len(cost) + 1]] = scenario.wind[time], scenario.solar[time], 1, 1
            turbines[[2, len(cost)]] = -1, 1
            rows += [-supply, turbines]
            limits += [-scenario.demand[time], 0]
            cost += [chance * scenario.gas_price, chance * 40]
    whole = optimize.linprog(cost, rows, limits, bounds=[(0, 70 if column == 2 else None) for column in range(27)])
    return whole.fun, "z", whole.x[:3]


def storage():
    prices = np.array(DATA["hourly_prices"]())
    gain = np.hstack([0.9 * np.tri(24), -np.tri(24)])
    whole = optimize.linprog([*prices, *-prices], [*gain, *-gain], np.full(48, 5), gain[-1:], [0], bounds=(0, 3))
    return whole.fun, "x", np.repeat([5, *(5 + gain @ whole.x)[5::6]], 2)[1:-1]


@PLACES
@pytest.mark.parametrize("example", [denoising, basis_pursuit, sharing, capacity, storage])
def test_an_example_agrees_with_the_whole_problem(example, where):
    objective, side, values = example()
    result = cleave_json("solve", EXAMPLES / example.__name__ / "problem.json", *where)
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(objective, rel=1e-5)
    assert part(result, side) == pytest.approx(values, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("dense.mtx", io.mmwrite),
        ("sparse.mtx", lambda path, matrix: io.mmwrite(path, sparse.coo_matrix(matrix))),
        ("rows.npy", np.save),
        ("columns.npy", lambda path, matrix: np.save(path, np.asfortranarray(matrix, ">i2"))),
        ("third.npy", lambda path, matrix: np.lib.format.write_array(path, matrix.astype("f4"), (3, 0))),
        ("header.csv", lambda path, matrix: np.savetxt(path, matrix, delimiter=",", header="a,b,c")),
        ("packed.npy.gz", np.save),
    ],
)
def test_matrices_as_numpy_and_scipy_write_them(tmp_path, name, save):
    design = np.array([[1.0, -2, 0], [0, 3, 1], [1, 0, -2]])
    with (gzip.open if name.endswith(".gz") else open)(tmp_path / name, "wb") as file:
        save(file, design)
    problem = {
        "x": [{"function": "least-squares", "matrix": name, "vector": [1, 2, 3]}],
        "z": [{"function": "l1", "size": 2, "weight": 0.1}],
        "A": [[1, -1, 0], [0, 1, -1]],
        "B": -1,
        "c": 0,
    }
    # The differences are positive at the optimum, where their sum is x[0] - x[2].
    expected = np.linalg.solve(design.T @ design, design.T @ [1, 2, 3] - [0.1, 0, -0.1])
    assert expected[0] > expected[1] > expected[2]
    assert part(cleave_json("solve", write_problem(tmp_path, problem)), "x") == pytest.approx(expected, abs=1e-4)


INFEASIBLE = {
    "box": [{"function": "box", "lower": [0, 2], "upper": 1}],
    "affine-set": [{"function": "affine-set", "matrix": [[1, 1], [2, 2]], "vector": [1, 3]}],
    "model": [{"function": "model", "file": "empty.lp", "shared": ["a", "b"]}],
    "coupling of sets": [{"function": "ball", "center": [3, 3]}, {"function": "simplex"}],
    "coupling of a cone": [
        {"function": "second-order-cone"},
        {"function": "affine-set", "matrix": [1, 0], "vector": -1},
    ],
    "coupling of models": [{"function": "model", "file": name, "shared": ["a", "b"]} for name in ("low.lp", "high.lp")],
}


@PLACES
@pytest.mark.parametrize("case", INFEASIBLE)
def test_an_infeasible_block_or_coupling_is_reported(tmp_path, case, where):
    for name, rows in [("low", "a + b <= 1"), ("high", "a + b >= 2"), ("empty", "a + b <= 1\n a + b >= 2")]:
        (tmp_path / f"{name}.lp").write_text(f"min\n a + 2 b\nst\n {rows}\nend\n")
    problem = {"x": INFEASIBLE[case], "z": [{"function": "l1", "size": 2}], "coupling": "consensus"}
    assert cleave_json("solve", write_problem(tmp_path, problem), *where, expect=1)["status"] == "infeasible"


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ({"function": "lasso"}, 'problem.json:4: x-block 1: unknown function "lasso"'),
        ({"function": "l1", "lambda": 1}, 'problem.json:5: x-block 1: unknown key "lambda"'),
        ({"function": "l1", "size": 3}, '"A" has 2 columns, but the sizes of the x-blocks add up to 3'),
        ({"function": "least-squares", "matrix": "absent.mtx"}, "absent.mtx: no such file"),
        ({"function": "l1", "vector": [1, float("nan")]}, "numbers must be finite"),
        ({"function": "quadratic", "matrix": [[1, 2], [2, 1]]}, "x-block 1: the quadratic is not convex"),
    ],
)
def test_a_bad_file_exits_2_and_names_the_place(tmp_path, block, message):
    done = cleave("solve", write_problem(tmp_path, {"x": [block], "A": [[1, 1]], "c": 1}), expect=2)
    assert message in done.stderr
