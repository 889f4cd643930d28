"""A user's own function, in the worker that examples/custom_function builds."""

import json
import math

import pytest
from harness import ROOT, cleave, cleave_json, frozen, until

PROBLEM = ROOT / "examples" / "custom_function" / "bandwidth.json"
WORKER = "log-utility-worker"
WAITING = "waiting for a worker that has the function log-utility"


def expect_fair_shares(result):
    """With a on both links, log a + 3 log(10 - a) is largest at a = 2.5."""
    assert result["status"] == "optimal"
    assert [result["variables"][f"x[{k}]"] for k in range(3)] == pytest.approx([2.5, 7.5, 7.5], abs=1e-3)
    assert result["objective"] == pytest.approx(-math.log(2.5) - 3 * math.log(7.5), abs=1e-4)


def test_a_job_waits_for_a_worker_with_its_function_and_lets_others_pass(cluster, small_fit):
    cluster.add_worker("--name", "plain")
    job = cluster.submit("solve", PROBLEM)
    assert cleave_json(*small_fit, *cluster.flags)["status"] == "optimal"
    assert (cluster.status(job)["state"], cluster.status(job)["message"]) == ("queued", WAITING)

    cluster.add_worker("--name", "own", program=WORKER)
    expect_fair_shares(cluster.wait(job))
    assert {worker["name"]: worker["functions"] for worker in cluster.workers()} == {
        "plain": [],
        "own": ["log-utility"],
    }
    assert "log-utility" in cleave("workers", *cluster.flags).stdout


def test_a_running_job_outlasts_its_only_able_worker(cluster):
    cluster.add_worker()
    worker = cluster.add_worker(program=WORKER)
    with frozen(worker):
        job = cluster.submit("solve", PROBLEM)
        assert cluster.status(job)["state"] == "running"
        worker.kill()
    until(lambda: cluster.status(job).get("message") == WAITING)
    cluster.add_worker(program=WORKER)
    expect_fair_shares(cluster.wait(job))


def test_a_waiting_job_can_be_cancelled(cluster):
    cluster.add_worker()
    job = cluster.submit("solve", PROBLEM)
    cleave("cancel", job, *cluster.flags)
    assert cluster.status(job)["state"] == "cancelled"


@pytest.mark.parametrize("where", [[], ["--workers", 1]])
def test_without_a_server_the_job_is_refused(where):
    message = cleave("solve", PROBLEM, *where, expect=2).stderr
    assert "needs --server and a worker that has the function log-utility" in message


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weight": -1}, "x-block 2: every weight should be positive"),
        ({"weight": [1, 2, 3]}, 'x-block 2: "weight" has 3 numbers'),
        ({"wieght": 1}, 'x-block 2: custom:log-utility has no key "wieght"'),
    ],
)
def test_bad_parameters_are_the_users_error(cluster, tmp_path, change, message):
    problem = json.loads(PROBLEM.read_text())
    problem["x"][1] |= change
    (tmp_path / "bad.json").write_text(json.dumps(problem))
    cluster.add_worker(program=WORKER)
    assert message in cleave("solve", tmp_path / "bad.json", *cluster.flags, expect=2).stderr
