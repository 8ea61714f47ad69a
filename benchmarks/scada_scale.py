"""Ten years of SCADA from 10 and from 100 turbines in one Parquet file: memory, two workers, and Dask."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from timing import report

import uq

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from faulty_farm import memory, simulations

YEARS = 10


def write_farm(turbines, folder):
    rng = np.random.default_rng(1)
    times = pd.date_range("2012", periods=YEARS * 52596, freq="10min")
    shared = 9 * np.sqrt((memory(len(times), 100, rng) ** 2 + memory(len(times), 100, rng) ** 2) / 2)
    direction, writer = 265 + 55 * memory(len(times), 150, rng), None
    for number in range(turbines):
        wind = shared * np.exp(rng.normal(0, 0.02) + rng.normal(0, 0.04, len(times)))
        runs = (wind > 3) & (wind < 25) & (rng.random(len(times) // 36 + 1) > 0.03).repeat(36)[: len(times)]
        signals = {
            "u": wind,
            "s": 0.12 * (0.75 * wind + 3.8) * rng.lognormal(0, 0.2, len(times)),
            "d": (direction + rng.normal(0, 4, len(times))) % 360,
            "p": runs * 2000 * np.minimum(wind * rng.lognormal(0, 0.02, len(times)) / 11.5, 1) ** 3,
        }
        names = pa.repeat(f"T{number:03}", len(times))
        table = pa.table(
            {"time": times, "turbine": names} | {k: v.astype(np.float32) for k, v in signals.items()}
        )
        writer = writer or pq.ParquetWriter(folder / "scada.parquet", table.schema)
        writer.write_table(table)
    writer.close()
    places = [(f"T{n:03}", 500 * (n % 10), 700 * (n // 10)) for n in range(turbines)]
    pd.DataFrame(places, columns=["turbine", "east", "north"]).to_csv(folder / "layout.csv", index=False)
    simulations(rng).to_csv(folder / "runs.csv", index=False)


def assess(folder, how):
    columns = {"turbine": "turbine", "wind_speed": "u", "wind_std": "s", "direction": "d", "power": "p"}
    runs = {"table": folder / "runs.csv", "columns": {"wind_speed": "u", "wind_std": "s", "state": "state"}}
    study = {
        "format": 1,
        "turbine": {"rotor_diameter": 100, "rated_power_kw": 2000},
        "farm": {"table": folder / "layout.csv"},
        "scada": {"table": folder / "scada.parquet", "columns": columns},
        "load_response": {"simulations": runs | {"n_eq": 600}},
        "loads": {"channels": [{"name": "tower", "wohler_exponent": 4, "design_del_1hz": 3.0}]},
        "reliability": {"miner_sum": {"dist": "lognormal", "mean": 1, "cov": 0.3}},
        "life_extension": {"age_years": 14, "end_age_years": 30},
    }
    machine = {"workers": int(how)} if how.isdigit() else {"scheduler": how}
    started = time.perf_counter()
    result = uq.run(study, cache=False, **machine)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(
        json.dumps([time.perf_counter() - started, peak, list(result.tables["farm_life"]["remaining_p50"])])
    )


def measured(folder, how):
    return json.loads(subprocess.check_output([sys.executable, __file__, folder, str(how)], text=True))


def main():
    from distributed import LocalCluster

    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        write_farm(10, Path(small))
        write_farm(100, Path(large))
        few, one, two = measured(small, 2), measured(large, 1), measured(large, 2)
        text = f"{two[1]:.2f} GB, {two[1] / few[1]:.2f} times that of 100"
        report(
            "1,000 turbine-years, two workers", text, "under 2 GB, 1.5 times", two[1] < min(2, 1.5 * few[1])
        )
        text = f"{one[0] / two[0]:.2f} times as fast ({two[0]:.0f} s against {one[0]:.0f})"
        report("Two workers against one", text, "1.5", one[0] > 1.5 * two[0])
        with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster:
            dask = measured(large, cluster.scheduler_address)
    same = one[2] == two[2] == dask[2]
    report("On Dask", f"{dask[0]:.0f} s, {'the same' if same else 'other'} numbers", "the same", same)


if __name__ == "__main__":
    assess(Path(sys.argv[1]), sys.argv[2]) if len(sys.argv) > 1 else main()
