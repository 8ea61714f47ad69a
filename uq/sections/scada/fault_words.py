"""A finding in the SCADA, in words. It is given as a row of the table scada_findings."""

from collections.abc import Mapping
from typing import Any

Row = Mapping[Any, Any]
_SIGNALS = {"wind_speed": "wind speed", "wind_std": "wind deviation", "direction": "direction"}


def what(row: Row) -> str:
    signal, size = _SIGNALS.get(row["signal"], ""), row["size"]
    days = f"{size:,.0f} days" if size >= 2 else f"{24 * size:.2g} hours"
    change = f"{size:+.0f}°" if row["unit"] == "deg" else f"{size:+.1%}"
    return {
        "offset": f"north offset of {change} against {row['evidence']}",
        "jump": f"jump of north by {change}",
        "step": f"step of {change} in the {signal}",
        "drift": f"drift of {change} in the {signal}",
        "bias": f"bias of {change} in the {signal}",
        "zeros": f"{signal} of 0 for {days}",
        "spikes": f"spikes of the {signal} for {days} in all",
        "frozen": f"frozen {signal} for {days}",
        "shift": f"clock {abs(size):g} h {'ahead of' if size > 0 else 'behind'} {row['evidence']}",
        "borrowed": f"{signal} of {row['evidence']} taken for {days}",
        "outage": f"outage of {days}",
        "derating": f"derating over {days}",
    }[row["finding"]]


def _when(row: Row) -> str:
    start, end = (str(row[key])[:10] for key in ("start", "end"))
    return start if start == end else f"{start} to {end}"


def in_words(row: Row) -> str:
    return f"{row['turbine']}, " * bool(row["turbine"]) + f"{what(row)} ({_when(row)})"
