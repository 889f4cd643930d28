"""Stochastic linear programs split into blocks, beside the better of HiGHS's simplex and barrier."""

import argparse
import math
import sys
from pathlib import Path

from bench.capacity_plan import write_plan
from bench.processes import BUILD, CLEAVE, Run, cluster, describe_machine, measure, median_run, peak_megabytes

ACCURACY = 1e-6
TOLERANCE = 1e-8


def solve_seconds(run: Run) -> float:
    return float(run.result["seconds"]["solve"]) if run.result["status"] == "optimal" else math.inf


def solve_command(path: Path, *flags: object) -> list[object]:
    return [CLEAVE, "solve", path, "--tolerance", TOLERANCE, "--json", *flags]


def compare(path: Path, time_limit: float, repeats: int) -> None:
    ours = median_run(solve_command(path, "--time-limit", time_limit), repeats)
    peer = [sys.executable, Path(__file__).with_name("block_programs_peer.py"), path]
    barrier = measure([*peer, "ipm", time_limit])
    # Only the better of the two counts, so the simplex need not run for longer than the barrier took.
    simplex = measure([*peer, "simplex", min(time_limit, solve_seconds(barrier))])
    name, theirs = min({"barrier": barrier, "simplex": simplex}.items(), key=lambda entry: solve_seconds(entry[1]))
    if math.isinf(solve_seconds(theirs)):
        against = f"over {time_limit:g} | over {time_limit / solve_seconds(ours):.1f}×"
    else:
        best = theirs.result["objective"]
        if ours.result["status"] == "optimal" and abs(ours.result["objective"] - best) > ACCURACY * (1 + abs(best)):
            sys.exit(f"{path.name}: Cleave has {ours.result['objective']} and HiGHS {best}")
        against = f"{solve_seconds(theirs):.3f} ({name}) | {solve_seconds(theirs) / solve_seconds(ours):.1f}×"
    model = path.name.split(".")[0]
    print(
        f"| {model} | {ours.result['blocks']} | {ours.peak_megabytes:.0f} | {solve_seconds(ours):.3f} | {against} |",
        flush=True,
    )


def scale_out(path: Path, repeats: int) -> None:
    print(f"\n{path.stem}, in 16 blocks on workers of one thread:\n")
    print("| workers | solve (s) | each worker's peak memory (MB) | the server's (MB) |\n| --- | --- | --- | --- |")
    for workers in (1, 2, 4):
        with cluster(workers, threads=1) as running:
            command = solve_command(path, "--blocks", 16, "--server", running.address)
            seconds = [solve_seconds(measure(command))]
            memory = ", ".join(f"{peak_megabytes(pid):.0f}" for pid in running.worker_pids)
            server = peak_megabytes(running.server_pid)
            seconds += [solve_seconds(measure(command)) for _ in range(repeats - 1)]
        print(f"| {workers} | {sorted(seconds)[repeats // 2]:.2f} | {memory} | {server:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="MPS files to run before the generated plans")
    parser.add_argument("--scenarios", nargs="+", type=int, default=[100, 1000, 10_000])
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    plans = [write_plan(BUILD / "bench-data" / f"plan-{count}.mps", count) for count in options.scenarios]

    print(f"{describe_machine()}\n")
    print(
        "| model | blocks | peak memory (MB) | Cleave (s) | HiGHS (s) | ratio |\n| --- | --- | --- | --- | --- | --- |"
    )
    for path in [*options.models, *plans]:
        compare(path, options.time_limit, options.repeats)
    scale_out(plans[-1], options.repeats)


if __name__ == "__main__":
    main()
