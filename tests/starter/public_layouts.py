"""Synthetic records under the headings of public data sets. Each function returns the right answer."""

from pathlib import Path

import numpy as np
import pandas as pd

ROWS = 3000
TIME = pd.date_range("2021-01-01", periods=ROWS, freq="10min")
_RNG = np.random.default_rng(3)
WIND = (np.hypot(*pd.DataFrame(_RNG.normal(size=(ROWS, 2))).ewm(span=30).mean().T.values) * 35).clip(0.3, 24)
WIND = WIND.round(1)
STD = ((0.3 + 0.1 * WIND) * _RNG.lognormal(0, 0.2, ROWS)).round(2)
BEARING = _RNG.integers(0, 360, ROWS)
POSSIBLE = (2000 * np.clip((WIND**3 - 27) / (12**3 - 27), 0, 1)).round(1)
POWER = np.where(np.arange(ROWS) % 500 < 100, 0, POSSIBLE)
PITCH = np.where(POWER > 0, np.clip(WIND - 12, 0, None) * 1.5, 88).round(1)
STANDSTILL = ("scada_share:standstill", np.mean(POWER <= 0), 0.04)
MEAN_WIND = ("measured_mean_wind_speed", WIND.mean(), 0.02)


def _write(columns, above="", **options):
    Path("data.csv").write_text(above + pd.DataFrame(columns).to_csv(index=False, **options), "utf-8")


def yalova_turbine():
    """The Kaggle set "Wind Turbine Scada Dataset"."""
    columns = {"Date/Time": TIME.strftime("%d %m %Y %H:%M"), "LV ActivePower (kW)": POWER}
    columns |= {"Wind Speed (m/s)": WIND, "Theoretical_Power_Curve (KWh)": POSSIBLE}
    _write(columns | {"Wind Direction (°)": BEARING})
    return STANDSTILL


def enercon_scada():
    columns = {"DateTime": TIME.strftime("%m/%d/%Y %H:%M"), "Time": TIME.as_unit("s").asi8, "Error": 0}
    columns |= {"WEC: ava. windspeed": WIND, "WEC: max. windspeed": WIND + 3 * STD}
    columns |= {"WEC: ava. Rotation": np.where(POWER > 0, np.minimum(WIND * 1.3 + 2, 15), 0)}
    columns |= {"WEC: ava. Power": POWER, "WEC: Production kWh": (POWER / 6).cumsum().round()}
    _write(columns | {"WEC: ava. available P from wind": POSSIBLE})
    return STANDSTILL


def hill_of_towie():
    columns = {"TimeStamp": TIME, "StationId": 2304510, "wtc_AcWindSp_mean": WIND, "wtc_AcWindSp_stddev": STD}
    columns |= {"wtc_PowerRef_endvalue": 2000, "wtc_ActPower_mean": POWER, "wtc_ActPower_stddev": POWER / 9}
    _write(columns | {"wtc_PitcPosA_mean": PITCH})
    return STANDSTILL


def iec_61400_25_tags():
    """As OpenOA names its columns."""
    columns = {"time": TIME, "asset_id": "A1", "WTUR_W": POWER, "WMET_HorWdSpd": WIND}
    _write(columns | {"WMET_HorWdDir": BEARING, "WROT_BlPthAngVal": PITCH, "WTUR_SupWh": POWER / 6})
    return STANDSTILL


def grouped_signals():
    """A Korean export, whose headings start with the part of the turbine."""
    columns = {"Date/Time": TIME, "WTG. Name": "WTG01", "Availability - Forced Outage Time [Min.]": 0}
    columns |= {"Energy Production - Active Energy Production [KWh]": POWER / 6}
    columns |= {"Grid - Active Power [kW]": POWER, "Grid - Reactive Power [kVAr]": POWER / 20}
    _write(columns | {"Nacelle - Wind Speed [m/s]": WIND, "Rotor - Pitch 1 Angle [deg]": PITCH})
    return STANDSTILL


def brightwind_mast():
    booms = {"80mN": 1, "80mS": 0.99, "60mN": 0.95, "40mN": 0.9}
    columns = {"Timestamp": TIME} | {f"Spd{boom}": WIND * size for boom, size in booms.items()}
    columns |= {f"Spd{boom}Std": STD for boom in booms} | {"Spd80mNMax": WIND + 3 * STD}
    _write(columns | {"Dir78mS": BEARING, "Dir78mSStd": 8.0, "T2m": 4.0, "P2m": 980})
    return MEAN_WIND


def dwd_ten_minutes():
    columns = {"STATIONS_ID": 2115, "MESS_DATUM": TIME.strftime("%Y%m%d%H%M"), "  QN": 3}
    _write(columns | {"FF_10": np.r_[WIND[:-5], [-999] * 5], "DD_10": BEARING, "eor": "eor"}, sep=";")
    return MEAN_WIND


def ndbc_buoy():
    rows = [
        f"{time:%Y %m %d %H %M} {bearing:3} {'  MM' if at % 400 == 9 else f'{wind:4.1f}'} {wind + 2:4.1f} MM"
        for at, (time, bearing, wind) in enumerate(zip(TIME, BEARING, WIND, strict=True))
    ]
    head = ["#YY  MM DD hh mm WDIR WSPD GST  WVHT", "#yr  mo dy hr mn degT m/s  m/s     m"]
    Path("data.csv").write_text("\n".join([*head, *rows[::-1], ""]))
    return MEAN_WIND


def wind_toolkit():
    columns = {part.title(): getattr(TIME, part) for part in ("year", "month", "day", "hour", "minute")}
    columns |= {f"wind speed at {at}m (m/s)": (WIND * (at / 100) ** 0.14).round(2) for at in (10, 100, 200)}
    _write(columns | {"wind direction at 100m (deg)": BEARING}, "SiteID,53252,Site Timezone,-6\n")
    return MEAN_WIND


def greenbyte_status():
    """Twelve stops, each with two alarms, a warning and the message that all is well again."""
    rows = []
    for start in pd.date_range("2021-01-05", periods=12, freq="30D"):
        times = [start + pd.Timedelta(minutes=minutes) for minutes in (0, 1, 120, 9000)]
        rows += [
            (times[0], times[2], "Stop", 3110, "Frequency converter error", "Forced outage"),
            (times[1], times[2], "Stop", 3000, "Frequency converter not ready", "Forced outage"),
            (times[1], times[3], "Warning", 5720, "Brake accumulator defect", ""),
            (times[2], times[3], "Informational", 0, "System OK", "Full Performance"),
        ]
    names = ["Timestamp start", "Timestamp end", "Status", "Code", "Message", "IEC category"]
    _write(pd.DataFrame(rows, columns=names), "# Status export\n#\n# Turbine: Moor 1\n")
    return "observed_failure_rate", 12, 0.1


def snl_msu_doe_coupons():
    peak = np.tile([600.0, 500, 420, 350], 4)
    cycles = (1e4 * (peak / 500) ** -10 * 10 ** np.repeat([-0.2, -0.1, 0.1, 0.2], 4)).round()
    columns = {"Material": "A1", "Vf, %": 50, "Max. Stress, MPa": peak, "Min. Stress, MPa": peak / 10}
    _write(columns | {"R-value": 0.1, "Freq., Hz": 4, "Max. % Strain": peak / 400, "Cycles": cycles})
    return "sn_log_a", 4 + 10 * np.log10(450), 0.01


LAYOUTS = [
    yalova_turbine, enercon_scada, hill_of_towie, iec_61400_25_tags, grouped_signals, brightwind_mast,
    dwd_ten_minutes, ndbc_buoy, wind_toolkit, greenbyte_status, snl_msu_doe_coupons,
]  # fmt: skip
