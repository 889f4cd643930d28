"""A two-stage linear program: build plants now, then ship to regions in each of many scenarios."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

PLANTS = 10
REGIONS = 8
ROUTES_PER_REGION = 4


def mps_lines(scenarios: int) -> Iterator[str]:
    """Per scenario, 18 rows, 40 columns and 82 entries. The cost is that of building plus the mean of the rest."""
    random = np.random.default_rng(1)
    routes = [(plant, region) for region in range(REGIONS) for plant in random.choice(PLANTS, ROUTES_PER_REGION, False)]
    building = random.uniform(2, 4, PLANTS)
    shipping = random.uniform(1, 5, len(routes)) * random.uniform(0.8, 1.2, (scenarios, len(routes))) / scenarios
    availability = random.uniform(0.6, 1, (scenarios, PLANTS))
    demand = random.uniform(50, 150, REGIONS) * random.lognormal(0, 0.3, (scenarios, REGIONS))

    yield from ("NAME plan", "ROWS", " N cost", " L budget")
    for scenario in range(scenarios):
        yield from (f" L supply{plant}_{scenario}" for plant in range(PLANTS))
        yield from (f" G demand{region}_{scenario}" for region in range(REGIONS))
    yield "COLUMNS"
    for plant in range(PLANTS):
        yield f" build{plant} cost {building[plant]:.4g} budget {building[plant]:.4g}"
        for scenario in range(scenarios):
            yield f" build{plant} supply{plant}_{scenario} {-availability[scenario, plant]:.4g}"
    for scenario in range(scenarios):
        for (plant, region), cost in zip(routes, shipping[scenario], strict=True):
            yield f" ship{plant}_{region}_{scenario} cost {cost:.6g} supply{plant}_{scenario} 1"
            yield f" ship{plant}_{region}_{scenario} demand{region}_{scenario} 0.95"
        for region in range(REGIONS):
            yield f" short{region}_{scenario} cost {30 / scenarios:.6g} demand{region}_{scenario} 1"
    yield from ("RHS", " rhs budget 3500")
    for scenario in range(scenarios):
        yield from (f" rhs demand{region}_{scenario} {demand[scenario, region]:.5g}" for region in range(REGIONS))
    yield "ENDATA"


def write_plan(path: Path, scenarios: int) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(mps_lines(scenarios)) + "\n")
    return path
