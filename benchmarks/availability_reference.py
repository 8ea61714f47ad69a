"""The reference farm's variants in coastDat weather, against four published simulators.

    python benchmarks/availability_reference.py [--draws N]

Needs `../shared/data/weather`. The ranges are from Dinwoodie et al., Wind Engineering 39(1), 2015,
second-hand and read off a chart to about half a point. The second table leaves out one rule at a time.
"""

import argparse
import tomllib
from pathlib import Path

from timing import report

import uq

ROOT = Path(__file__).resolve().parents[1]
WEATHER = ROOT.parent / "shared" / "data" / "weather" / "coastdat2_two_years.csv"
FAILURES = tomllib.loads((ROOT / "studies/reference-farm/study.toml").read_text())["availability"]["failures"]
MARGIN = 0.5


def only(*names):
    return {"failures": [task for task in FAILURES if task["name"] in names], "servicing": []}


VARIANTS = {
    "Base": ({}, [(80.8, 84.1)]),
    "One boat": ({"vessels.CTV.count": 1}, [(58.2, 77.6)]),
    "30 technicians": ({"crew.technicians": 30}, [(84.1, 88.6)]),
    "Failure rates doubled": ({"failure_rate_factor": 2}, [(37.0, 69.6)]),
    "No weather limits": ({"weather_limits": False}, [(95.1, 95.9)]),
    "Manual resets only": (only("manual reset"), [(93.2, 96.1)]),
    "Minor repairs only": (only("minor repair"), [(96.8, 98.2)]),
    "Annual service only": ({"failures": []}, [(95.1, 95.1), (98.7, 99.4)]),
}
WITHOUT = {
    "Begun work is finished first": {"finish_begun_work": False},
    "Landing and collecting take 15 minutes": {
        "vessels.CTV.positioning_hours": 0,
        "vessels.CTV.release_hours": 0,
    },
    "A team has one turbine a shift": {"vessels.CTV.returns_to_port": False},
    "Each shift is planned at its start": {"crew.plans_each_shift": False},
    "The forecast is limited and imperfect": {"weather.forecast_hours": 1e6, "weather.forecast_error": 0},
    "The heavy-lift vessel takes its team from the 20": {"vessels.HLV.own_crew": True},
    "A turbine runs between service visits": {"servicing.annual service.restart_between_visits": False},
}


def percent(changes, draws):
    overrides = {
        f"availability.{key}": value for key, value in (changes | {"weather.table": WEATHER}).items()
    }
    result = uq.run("reference-farm", overrides=overrides | {"draws": draws, "scenarios": []}, cache=False)
    return 100 * result.quantities["availability"].mean


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--draws", type=int, default=200)
    draws, within = parser.parse_args().draws, 0
    print("| Variant | Four simulators, % | Here, % |")
    for name, (changes, ranges) in VARIANTS.items():
        ours = percent(changes, draws)
        within += any(low - MARGIN <= ours <= high + MARGIN for low, high in ranges)
        published = ", and ".join(f"{low} to {high}" if low < high else f"{low}" for low, high in ranges)
        print(f"| {name} | {published} | {ours:.1f} |", flush=True)
    report("Variants within half a point", f"{within} of {len(VARIANTS)}", "7", within >= 7)
    shown = list(VARIANTS)[:5]
    print(f"| Without the rule | {' | '.join(shown)} |")
    for rule, changes in WITHOUT.items():
        cells = (f"{percent(VARIANTS[name][0] | changes, draws // 4):.1f}" for name in shown)
        print(f"| {rule} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
