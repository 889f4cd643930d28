"""Split problems, against NumPy and SciPy."""

import json

import numpy as np
import pytest
from harness import cleave, cleave_json, until
from scipy import optimize

PLANT = "Minimize\n {cost} make\nSubject To\n need: make + bought >= {need}\nBounds\n make <= {most}\nEnd\n"


def write(directory, problem):
    path = directory / "problem.json"
    path.write_text(json.dumps(problem, default=np.ndarray.tolist))
    return path


def solve(directory, problem, *options, expect=0):
    """The result, which `cleave verify` must agree with."""
    path, output = write(directory, problem), directory / "result.json"
    result = cleave_json("solve", path, "--output", output, *options, expect=expect)
    cleave("verify", path, output, expect=0 if result["status"] in ("optimal", "infeasible") else 1)
    return result


def values(named):
    return np.array(list(named.values()))


def lasso():
    random = np.random.default_rng(1)
    design = random.normal(size=(60, 20)) * np.logspace(-2, 2, 20)
    observed = random.normal(size=60)
    shards = [{"function": "least-squares", "matrix": design[at::3], "vector": observed[at::3]} for at in range(3)]
    return {"x": shards, "z": [{"function": "l1", "weight": 2}], "coupling": "consensus"}, design, observed


def pursuit(rows=15, columns=40):
    random = np.random.default_rng(2)
    return {"x": [{"function": "l1"}], "A": random.normal(size=(rows, columns)), "c": random.normal(size=rows)}


def plants(directory, supply):
    """Three plants meet their needs by making at their own cost or by drawing on one supply."""
    blocks = []
    for cost in (1, 2, 3):
        (directory / f"plant{cost}.lp").write_text(PLANT.format(cost=cost, need=10, most=8))
        blocks.append({"function": "model", "file": f"plant{cost}.lp", "shared": ["bought"]})
    return {"x": blocks, "z": [{"function": "box", "lower": 0, "upper": supply}], "A": [[1, 1, 1]], "B": -1}


@pytest.mark.parametrize("rho", [1e-6, 1, 1e6])
def test_a_badly_scaled_lasso_recovers_from_any_rho(tmp_path, rho):
    problem, design, observed = lasso()
    result = solve(tmp_path, problem, "--rho", rho, "--max-iterations", 400)
    weights = np.zeros(20)
    for column in list(range(20)) * 500:
        feature = design[:, column]
        pull = feature @ (observed - design @ weights + feature * weights[column])
        weights[column] = np.sign(pull) * max(abs(pull) - 2, 0) / (feature @ feature)
    optimum = np.sum((design @ weights - observed) ** 2) / 2 + 2 * np.abs(weights).sum()
    assert result["objective"] == pytest.approx(optimum, rel=2e-6)
    assert list(result["variables"])[59:61] == ["x[59]", "z[0]"]


def test_duals_are_those_of_the_linear_program(tmp_path):
    problem = pursuit()
    result = solve(tmp_path, problem, "--tolerance", 1e-8, "--max-iterations", 2000)
    reference = optimize.linprog(np.ones(80), A_eq=np.hstack([problem["A"], -problem["A"]]), b_eq=problem["c"])
    assert result["objective"] == pytest.approx(reference.fun, rel=1e-7)
    assert values(result["duals"]) == pytest.approx(reference.eqlin.marginals, abs=1e-5)


def test_models_share_a_supply(tmp_path):
    result = solve(tmp_path, plants(tmp_path, 17))
    assert values(result["variables"]) == pytest.approx([2, 5, 10, 17], abs=1e-4)
    assert result["objective"] == pytest.approx(18, abs=1e-4)
    assert result["duals"]["c[0]"] == pytest.approx(-2, abs=1e-4)


def test_too_small_a_supply_is_infeasible(tmp_path):
    result = solve(tmp_path, plants(tmp_path, 5.99), expect=1)
    assert (result["status"], result["certificate"]) == ("infeasible", {"c[0]": -1})


def test_an_infeasible_block_is_named(tmp_path):
    problem = plants(tmp_path, 17)
    (tmp_path / "plant2.lp").write_text("Minimize\n bought\nSubject To\n a: bought >= 2\n b: bought <= 1\nEnd\n")
    result = solve(tmp_path, problem, expect=1)
    assert result["status"] == "infeasible"
    assert "x-block 2" in result["warnings"][0]


def test_verify_refuses_a_changed_result(tmp_path):
    problem = {"x": [{"function": "quadratic", "vector": [1, 2]}], "z": [{"function": "simplex"}], "A": 1, "B": -1}
    result = solve(tmp_path, problem)
    for point, objective, failure in [([0, 1], 2, "complementarity"), ([2, -1], 0, "variable bounds")]:
        changed = result | {"variables": dict(zip(result["variables"], point * 2, strict=True)), "objective": objective}
        (tmp_path / "changed.json").write_text(json.dumps(changed))
        report = cleave_json("verify", tmp_path / "problem.json", tmp_path / "changed.json", expect=1)
        assert failure in [one["name"] for one in report["conditions"] if one["worst"] > one["limit"]]


def test_limits_warm_starts_and_the_trace(tmp_path):
    trace, earlier = tmp_path / "trace.csv", tmp_path / "earlier.json"
    early = solve(tmp_path, pursuit(), "--max-iterations", 7, "--trace", trace, expect=1)
    assert (early["status"], early["iterations"]) == ("iteration-limit", 7)
    assert np.isfinite(values(early["variables"])).all()
    assert len(trace.read_text().splitlines()) == 8

    cold = solve(tmp_path, pursuit())
    earlier.write_text(json.dumps(cold))
    assert solve(tmp_path, pursuit(), "--warm-start", earlier)["iterations"] == 0
    nearby = pursuit() | {"c": pursuit()["c"] * 1.001}
    assert solve(tmp_path, nearby, "--warm-start", earlier)["iterations"] < cold["iterations"]


def test_other_methods_are_refused(tmp_path):
    refusal = cleave("solve", write(tmp_path, pursuit()), "--method", "interior-point", expect=2)
    assert "interior-point" in refusal.stderr


def test_workers_give_the_same_bits(tmp_path):
    for problem in (lasso()[0], plants(tmp_path, 17)):
        here, there = solve(tmp_path, problem), solve(tmp_path, problem, "--workers", 2)
        assert here | {"seconds": None} == there | {"seconds": None}


def test_a_cancelled_job_returns_its_best_point(tmp_path, cluster):
    cluster.add_worker()
    job = cluster.submit("solve", write(tmp_path, pursuit(200, 500)), "--tolerance", 1e-300)
    until(lambda: cluster.status(job)["rounds"] > 5)
    cleave("cancel", job, *cluster.flags)
    result = cluster.wait(job, expect=1)
    assert result["status"] == "cancelled"
    assert np.isfinite(values(result["variables"])).all()
