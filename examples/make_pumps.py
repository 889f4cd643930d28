"""Writes pumps.csv: simulated readings from 2,000 pumps, and whether each failed within a month."""

import csv
import math
import random
from pathlib import Path


def simulate(source: random.Random) -> dict[str, object]:
    hours = source.uniform(0, 40_000)
    load = source.uniform(0.3, 1.0)
    vibration = source.lognormvariate(0.5 + hours / 50_000, 0.35)
    temperature = source.gauss(45 + 25 * load, 5)
    since_service = source.randrange(365)
    risk = -11 + 0.9 * vibration + 0.08 * temperature + 0.006 * since_service + hours / 30_000
    return {
        "hours_run": round(hours),
        "load": round(load, 2),
        "vibration_mm_s": round(vibration, 2),
        "bearing_temp_c": round(temperature, 1),
        "days_since_service": since_service,
        "outlet_pressure_bar": round(source.gauss(4 + 2 * load, 0.3), 2),
        "power_kw": round(source.gauss(2 + 18 * load + 0.3 * vibration, 0.5), 2),
        "failed": int(source.random() < 1 / (1 + math.exp(-risk))),
    }


def main() -> None:
    source = random.Random(1)
    pumps = [simulate(source) for _ in range(2000)]
    with open(Path(__file__).with_name("pumps.csv"), "w", newline="") as file:
        writer = csv.DictWriter(file, list(pumps[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(pumps)


if __name__ == "__main__":
    main()
