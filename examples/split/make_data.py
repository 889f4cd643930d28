"""Writes the matrix and model files of the split examples. All of the data is simulated."""

import math
import random
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent


def write(name: str, lines: list[str]) -> None:
    (HERE / name).write_text("".join(line + "\n" for line in lines))


def write_denoising() -> None:
    source = random.Random(1)
    steps = [level for level, length in [(0, 25), (2, 20), (-1, 30), (1, 25)] for _ in range(length)]
    write("denoising/signal.csv", ["reading", *(f"{source.gauss(level, 0.3):.3f}" for level in steps)])
    rows = len(steps) - 1
    entries = [line for row in range(1, rows + 1) for line in (f"{row} {row} -1", f"{row} {row + 1} 1")]
    banner = "%%MatrixMarket matrix coordinate integer general"
    write("denoising/differences.mtx", [banner, f"{rows} {rows + 1} {len(entries)}", *entries])


def write_basis_pursuit() -> None:
    source = random.Random(2)
    hidden = {3: 2, 17: -3, 28: 1, 41: 4}
    sensing = [[source.randint(-9, 9) for _ in range(50)] for _ in range(20)]
    write("basis_pursuit/sensing.csv", [",".join(map(str, row)) for row in sensing])
    write("basis_pursuit/measured.csv", [str(sum(row[k] * value for k, value in hidden.items())) for row in sensing])


@dataclass
class Scenario:
    """For the night, the day and the evening: the demand, and what one unit of wind and of solar capacity yields."""

    demand: list[int]
    wind: list[float]
    solar: list[float]
    gas_price: int


def scenarios() -> list[Scenario]:
    source = random.Random(3)
    return [
        Scenario(
            demand=[round(source.gauss(mean, 8)) for mean in (50, 90, 100)],
            wind=[round(source.uniform(0.1, 0.8), 2) for _ in range(3)],
            solar=[round(share * source.uniform(0.5, 1), 2) for share in (0, 0.9, 0.2)],
            gas_price=source.randint(4, 9),
        )
        for _ in range(4)
    ]


def write_capacity() -> None:
    for number, scenario in enumerate(scenarios(), 1):
        costs = " + ".join(f"{scenario.gas_price} burn{time} + 40 unmet{time}" for time in range(3))
        lines = ["Minimize", f" cost: {costs}", "Subject To"]
        for time, demand in enumerate(scenario.demand):
            renewable = f"{scenario.wind[time]} wind + {scenario.solar[time]} solar"
            lines.append(f" demand{time}: {renewable} + burn{time} + unmet{time} >= {demand}")
            lines.append(f" turbines{time}: burn{time} - gas <= 0")
        write(f"capacity/scenario{number}.lp", [*lines, "End"])


def hourly_prices() -> list[float]:
    source = random.Random(4)
    return [round(source.gauss(5 - 2 * math.cos((hour - 2) * math.pi / 5.5), 0.4), 2) for hour in range(24)]


def write_storage() -> None:
    prices = hourly_prices()
    for period in range(4):
        hours = range(6 * period, 6 * period + 6)
        lines = ["Minimize", " cost:", *(f"  + {prices[hour]} buy{hour} - {prices[hour]} sell{hour}" for hour in hours)]
        lines.append("Subject To")
        lines += [f" hour{hour}: level{hour + 1} - level{hour} - 0.9 buy{hour} + sell{hour} = 0" for hour in hours]
        lines.append("Bounds")
        lines += [f" {trade}{hour} <= 3" for hour in hours for trade in ("buy", "sell")]
        lines += [f" level{hour} <= 10" for hour in range(hours.start, hours.stop + 1)]
        write(f"storage/period{period + 1}.lp", [*lines, "End"])


if __name__ == "__main__":
    write_denoising()
    write_basis_pursuit()
    write_capacity()
    write_storage()
