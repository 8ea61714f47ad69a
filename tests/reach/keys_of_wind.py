"""Entries for the turbine, the wind and the farm."""

import numpy as np
import pandas as pd
from reach import data
from reach.bases import POSITIONS, POWER_CURVE_LOW, WIND
from reach.entry import IDLE, Entry, change, columns, later, renamed

_LOWER_THRUST = [[3, 0.5], [25, 0.05]]
_LAYOUT = data.layout()
_VEERING = 3.0 * np.arange(len(data.years_of_wind(3, "6h"))) % 360
_IN_DEGREES = _LAYOUT.drop(columns=["east", "north"]).assign(
    longitude=5 + _LAYOUT["east"] / 7e4, latitude=50 + _LAYOUT["north"] / 1e5
)
_BY_SCALE = _LAYOUT.rename(columns={"mean_wind_speed": "weibull_scale"})
_WINDIO = """
name: plant
site:
  energy_resource:
    wind_resource:
      wind_direction: [0, 180]
      sector_probability: {{data: [0.4, 0.6], dims: [wind_direction]}}
      weibull_a: {{data: [9, 10], dims: [wind_direction]}}
      weibull_k: {{data: [2, 2], dims: [wind_direction]}}
wind_farm:
  layouts:
    - coordinates: {{x: [0, 0], y: [0, {north}]}}
  turbines: {{name: small, rotor_diameter: 80, hub_height: 80}}
"""


def _two_plants(study, folder):
    for north in (300, 600):
        (folder / f"plant{north}.yaml").write_text(_WINDIO.format(north=north))
    return {"farm": {"file": "plant300.yaml"}}


ENTRIES = [
    *change("site", "turbine", "cut_out", power_curve=POWER_CURVE_LOW),
    *change("simulations", "turbine", cut_in=5.0),
    *change("site", "turbine", how=IDLE, cut_in=5.0),
    *change("site", "turbine", how=IDLE, rated_wind_speed=12.0),
    *change("scada", "turbine", "rated_rpm", rated_power_kw=2400.0),
    *change("farm", "turbine", "rotor_diameter"),
    *change("mast with two heights", "turbine", "hub_height"),
    *change("wakes", "turbine", thrust_curve=_LOWER_THRUST),
    # [anemometer]
    *change("spinner", "anemometer", "calibration_factor induction.a induction.b induction.c induction.d"),
    *change("spinner fit in an arc", "anemometer", directions=[150, 300]),
    *columns("spinner fit", "anemometer", "spinner mast", time=lambda time: np.roll(time, 100)),
    *columns("spinner fit in an arc", "anemometer", "direction"),
    # [scada]
    *columns(
        "scada", "scada", "time wind_speed power rpm pitch", set_point=lambda kw: kw / 2, turbine=renamed
    ),
    *columns("scada response", "scada", "wind_std direction state"),
    *change(
        "gauges",
        "scada.columns",
        given={
            "/monitoring.yaw": None,
            "/scada": {"table": data.records(), "columns": {"state": "state", "yaw": "direction"}},
        },
        yaw="pitch",
    ),
    *change(
        "scada",
        "scada.rules",
        "running_rpm_share power_deficit_share event_pitch_deg event_rpm_share curtailed_set_point_share",
        standstill_power_share=0.002,
    ),
    *change(
        "scada",
        "scada.rules",
        "derated_records",
        given={"/scada.columns.set_point": None},
        derated_pitch_deg=8.0,
    ),
    *change("scada", "scada.rules", given={"/scada.columns.rpm": None}, running_pitch_deg=3.0),
    *change("labelled scada", "scada", states={"derated": "operating"}),
    *change(
        "scada response",
        "scada",
        given={"signals.yaw_error": "yaw_error", "/load_response.simulations.columns.yaw_error": "yaw_error"},
        signals={"yaw_error": "rpm"},
    ),
    *columns("reference", "scada.reference", time=later(0.25), wind_speed=np.sqrt),
    # [site]
    *change(
        "site",
        "site",
        "mean_wind_speed weibull_shape reference_intensity",
        turbulence_distribution="weibull",
        return_periods_years=[50],
    ),
    *change("site", "site", "weibull_scale", given={"mean_wind_speed": None, "weibull_scale": 9.0}),
    *change(
        "site",
        "site",
        "default_mean_wind_speed",
        given={"mean_wind_speed": None, "default_mean_wind_speed": 9.0},
    ),
    *change("site", "site", "turbulence_class", given={"reference_intensity": None, "turbulence_class": "B"}),
    *change("site", "site", given={"return_periods_years": [50]}, contour_methods=["isorm"]),
    *change(
        "site",
        "site.turbulence",
        given={"/site.reference_intensity": None, "mean": [0.5, 0.1], "std": [0.2]},
        mean=[0.6, 0.1],
        std=[0.3],
    ),
    *change(
        "site",
        "site.turbulence",
        given={"/site.reference_intensity": None, "scale": [0.5, 0.1], "shape": [3.0]},
        scale=[0.6, 0.1],
        shape=[4.0],
    ),
    *change(
        "mast",
        "site",
        calm_threshold=2.0,
        directions=[100, 250],
        sectors=8,
        long_term_factor=1.05,
        block_days=2.0,
    ),
    *change("mast", "site", "shear_exponent", given={"measurement_height": 50.0, "shear_exponent": 0.2}),
    *change("mast with two heights", "site", "measurement_height second_height"),
    *change("spinner", "site", "spinner"),
    *columns("mast", "site", "time wind_speed direction"),
    *columns("mast with turbulence", "site", "wind_std"),
    *columns("mast with two heights", "site", "second_wind_speed"),
    *columns(
        "mast of two turbines",
        "site",
        given={"only_turbines": ["A"]},
        turbine=lambda names: names.to_numpy()[::-1],
    ),
    # [shutdowns]
    *change(
        "shutdowns",
        "shutdowns",
        "return_period_years turbulence_quantile",
        near_cut_out_speeds=[24, 25],
        shape_range=[1.8, 2.5],
    ),
    *change(
        "counted shutdowns",
        "shutdowns",
        "shared_storms counts.months",
        **{"counts.turbines": {"A": 3, "B": 14}},
    ),
    *change("recorded shutdowns", "shutdowns", restart_wind_speed=10.0, **{"records.peak_factor": 2.0}),
    *change("shutdowns by power", "shutdowns.records", lowest_wind_speed=17.0),
    *columns(
        "recorded shutdowns",
        "shutdowns.records",
        "wind_speed",
        time=lambda time: time.to_numpy()[::-1],
        wind_std=lambda sigma: 2 * sigma,
        turbine=renamed,
    ),
    *columns("shutdowns by power", "shutdowns.records", power=lambda kw: kw.where(kw.index % 50 > 0, 0)),
    *change(
        "shutdown series",
        "shutdowns.series",
        files=["short.csv"],
        channel="lee",
        unit="mph",
        units={"wind": "mph"},
        averaging_seconds=10.0,
    ),
    # [wakes]
    *change(
        "wakes",
        "wakes",
        "spacing_diameters wohler_exponent",
        derated_thrust_curve=_LOWER_THRUST,
        derated_thrust_factor=0.7,
        compare_spacings_diameters=[3],
    ),
    *change(
        "wakes",
        "wakes",
        given={"spacing_diameters": None, "distances_diameters": [4, 6]},
        distances_diameters=[3, 6],
    ),
    *change("farm", "wakes", given={"/wakes": {}}, turbine="B"),
    # [farm]
    Entry("farm", "farm.file", "plant600.yaml", prepare=_two_plants),
    *change(
        "farm response",
        "farm",
        "wind_factor turbulence_factor",
        positions=POSITIONS | {"B": [240, 0]},
        direction_shares=[1, 5, 1, 1],
        turbine_wind_cov=0.05,
        turbulence_distribution="characteristic",
        design_class="IIB",
        wohler_exponents=[5],
    ),
    *columns(
        "layout",
        "farm",
        "east north rotor_diameter mean_wind_speed weibull_shape reference_intensity shear density",
        turbine=renamed,
        share=np.sqrt,
        sector=lambda degrees: (degrees + 90) % 360,
    ),
    *columns("layout", "farm", "hub_height", given={"table": data.layout().assign(hub_height=80.0)}),
    *columns(
        "layout",
        "farm",
        given={"table": data.layout().assign(turbine_type="V80", commissioned=pd.Timestamp("2010"))},
        turbine_type=renamed,
        commissioned=later(400),
    ),
    *change(
        "labelled scada",
        "scada",
        given={"table": data.farm_records().assign(sigma=lambda rows: rows["sigma"] * (rows.index > 200))},
        as_recorded=["dead_signal"],
    ),
    *columns(
        "reference",
        "scada.reference",
        given={
            "table": data.years_of_wind(3, "6h").assign(direction=_VEERING),
            "columns.direction": "direction",
            "/scada.table": data.scada_within_the_reference().assign(direction=_VEERING[:1400]),
            "/scada.columns.direction": "direction",
        },
        direction=lambda degrees: (degrees + 30) % 360,
    ),
    *columns("layout", "farm", "longitude latitude", given={"table": _IN_DEGREES}),
    *columns("layout", "farm", "weibull_scale", given={"table": _BY_SCALE}),
    # [load_response]
    *change("layout", "load_response", inputs=["wind_speed", "wind_std"], conditions={"shear": 0.35}),
    *change("response", "load_response", bias_cov=0.1, transfer_cov=0.1),
    *change(
        "response",
        "load_response.simulations",
        "n_eq record_seconds",
        columns=WIND | {"shear": "shear"},
        dels={"tower": "density"},
    ),
    *change(
        "response",
        "load_response.simulations",
        given={"table": data.simulated_states(), "columns.state": "state"},
        states={"event": "operating"},
    ),
    *change(
        "leader",
        "load_response.measured",
        "n_eq record_seconds",
        dels={"tower": "low_wind"},
        states={"standstill": "operating"},
        gauge_cov=0.05,
        **{"columns.wind_speed": "low_wind"},
    ),
    *change("site rows", "load_response.site", **{"columns.wind_speed": "low_wind"}),
]
