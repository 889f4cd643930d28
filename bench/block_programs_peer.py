"""The peer of block_programs: HiGHS. Prints a result shaped like Cleave's."""

import json
import sys
import time

import highspy


def main(path: str, solver: str, time_limit: float) -> None:
    highs = highspy.Highs()
    # Cleave's barrier gives no vertex either, so HiGHS is spared its crossover.
    for name, value in {
        "output_flag": False,
        "solver": solver,
        "run_crossover": "off",
        "time_limit": time_limit,
    }.items():
        highs.setOptionValue(name, value)
    start = time.perf_counter()
    highs.readModel(path)
    read = time.perf_counter()
    highs.run()
    result = {
        "status": "optimal" if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else "unsolved",
        "objective": highs.getObjectiveValue(),
        "seconds": {"read": read - start, "solve": time.perf_counter() - read},
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
