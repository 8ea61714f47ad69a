"""Farms with faults planted at random: what is found, the false alarms, and how often the interval holds."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from timing import report

import uq

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from faulty_farm import AGE, KINDS, PLACES, make_farm, matches

MARGIN_YEARS = 3  # the plan runs this much longer than the truth allows


def trial(task):
    seed, is_clean = task
    rng = np.random.default_rng([seed, 1])
    deviation = bool(seed % 2)  # without it the wakes follow from the directions, so that north matters
    kinds = [kind for kind in KINDS if rng.random() < 0.5 and (deviation or kind != "zeros") and not is_clean]
    farm = make_farm(seed, kinds)
    design = 1.2 * max(map(farm.design_life_del, PLACES))
    truth = {name: farm.remaining_years(name, design) for name in PLACES}
    study = farm.study(design, AGE + min(truth.values()) + MARGIN_YEARS, deviation=deviation)
    result = uq.run(study, workers=1, cache=False)
    found, start = (
        result.tables.get("scada_findings", pd.DataFrame()).to_dict("records"),
        farm.scada["time"].min(),
    )
    sought = [one for one in farm.planted if one.kind != "replaced"]
    margins, lives = (
        result.tables["margins"].set_index("turbine"),
        result.tables["farm_life"].set_index("turbine"),
    )
    touched = {one.turbine for one in farm.planted}
    return {
        "found": [(one.kind, any(matches(one, row, start) for row in found)) for one in sought],
        "false": [(seed, row) for row in found if not any(matches(one, row, start) for one in sought)],
        "turbines": [
            {
                "clean_farm": is_clean,
                "touched": name in touched,
                "below": farm.design_life_del(name) / design < margins.loc[name, "site_over_design_p05"],
                "above": farm.design_life_del(name) / design > margins.loc[name, "site_over_design_p95"],
                "error": margins.loc[name, "site_over_design_p50"] * design / farm.design_life_del(name) - 1,
                "years": lives.loc[name, "remaining_years"] - truth[name] if truth[name] < 25 else np.nan,
            }
            for name in PLACES
        ],
        "too_long": lives["remaining_years"].min() - min(truth.values()),
        "passes": result.facts["verdict"] == "PASS",
    }


if __name__ == "__main__":
    faulty, clean = (int(count) for count in sys.argv[1:3] or (150, 50))
    with ProcessPoolExecutor(2) as pool:
        trials = list(pool.map(trial, [(seed, seed >= faulty) for seed in range(faulty + clean)]))
    found = pd.DataFrame([one for own in trials for one in own["found"]], columns=["kind", "found"])
    for kind, own in found.groupby("kind")["found"]:
        report(f"Found: {kind}", f"{own.sum()} of {len(own)}", "", own.mean() > 0.9)
    for name, own in (("faulty", trials[:faulty]), ("clean", trials[faulty:])):
        false = [one for farm in own for one in farm["false"]]
        report(f"False alarms on {len(own)} {name} farms", len(false), "", len(false) <= 0.1 * len(own))
        for seed, row in false[:8]:
            print("   ", seed, *(row[key] for key in ("turbine", "finding", "signal", "start", "size")))
    turbines = pd.DataFrame([one for own in trials for one in own["turbines"]])
    groups = {"faulty farms": ~turbines["clean_farm"], "turbines with a fault": turbines["touched"]}
    for name, rows in (groups | {"clean farms": turbines["clean_farm"]}).items():
        own = turbines[rows]
        held = 1 - (own["below"] | own["above"]).mean()
        text = f"{held:.1%} of {len(own)}; {own['above'].mean():.1%} above it"
        text += f"; DEL off by {own['error'].mean():+.2%}"
        report(
            f"The 90% interval holds the true damage: {name}",
            f"{text} ± {own['error'].std():.2%}",
            "88 to 92%",
            0.88 <= held <= 0.92,
        )
    years = turbines["years"].dropna()
    report(
        "Remaining years, less the truth's",
        f"{years.mean():+.1f} ± {years.std():.1f}; at most {years.max():+.0f}",
        "",
        True,
    )
    for name, own in (("faulty", trials[:faulty]), ("clean", trials[faulty:])):
        wrong, most = sum(farm["passes"] for farm in own), max(farm["too_long"] for farm in own)
        text = f"{wrong} of {len(own)}; the farm's life is at most {most:.0f} years too long"
        report(f"PASS of a plan {MARGIN_YEARS} years too long: {name} farms", text, "none", not wrong)
