"""What the words of a status log say: which rows are stops, and which column names the turbines."""

import re
from collections.abc import Sequence

import pandas as pd

from uq.io.words import says, words_of

_WHO = r"((wind )?turbine|system|wec|wtg|wea|anlage|status|state|machine) "
_RUNNING = re.compile(
    rf"({_WHO})?(is |ist )?(ok|okay|(in )?(normal )?operation|operational|operating|(running|run)( up)?"
    r"|normal|(in )?production|producing|ready|online"
    r"|start(ing|ed)?( up)?|(automatic|auto) (re)?start( up)?|restart\w*"
    r"|(full|partial) performance|no (error|fault|alarm)s?|(in )?betrieb\w*|normalbetrieb|bereit|startet)"
)
_REMARK = re.compile(
    r"\W*(warning|warnung|info|information|informational|hinweis)( ?\d*\s*[-:;/\])]|$)", re.IGNORECASE
)
_EXTERNAL = (
    r"grid|netz\w*|mains|^overvoltage|icing|ice|vereisung|storm|sturm|(high|low|no|lack of) wind"
    r"|calm|wind start"
    r"|maintenance|wartung|service|servicing|inspection|manual\w*|remote stop|park (master )?stop|test"
    r"|curtail\w*|untwist\w*|unwind\w*|shadow|bats?|noise|external|scheduled|planned"
)
_NOT_EXTERNAL = r"inverter|converter|unscheduled|unplanned|corrective|sensor|filter|contactor"
_STOPS = r"stop\w*|faults?|errors?|failures?|alarms?|trip\w*|critical|storung|fehler|shutdown|forced outage"
_NO_STOPS = r"warning\w*|warnung|info\w*|communication|ok|run\w*|operating|normal|status|hinweis|notice"
_SEVERITY = (
    r"^(event|alarm|status|message|log|stop)? ?(status|type|severity|level|class|typ|category|kind|art)$"
    r"|meldungs(typ|art)"
)
_FLAG = r"^(is |cause[ds] |turbine )?(fault|failure|error|stop\w*|trip\w*|shutdown|storung) ?(msg|flag)?$"
_YES, _NO = {"true", "1", "yes", "y", "x", "ja", "wahr"}, {"false", "0", "no", "n", "nein", "falsch"}
_TURBINE_HEADING = r"turbines?|turb|wtg|wt|wec|wea|asset|anlage\w*|unit|station|machine|device|eolienne"
_OF_A_NAME = r"wind|name|title|label|tag|id|identifier|no|nr|num|number|nummer|serial|key|ref"
_NOT_A_NAME = (
    r"type|typ|model|status|state|power|speed|age|category|code|message|count|component|alarm|error|fault"
)
_TURBINE_LABEL = re.compile(r"(t|wt|wtg|wea|wec|turbine?)[ _-]?\d{1,4}", re.IGNORECASE)
_MOST_TURBINES = 1000


def is_no_stop(label: str) -> bool:
    """Whether a message says that the turbine runs, or calls itself a mere warning.

    >>> [is_no_stop(text) for text in ("Turbine starting", "Warning: oil low", "Warning light")]
    [True, True, False]
    """
    words = re.sub(r"^[\d ]+|[\d ]+$", "", words_of(label))
    return bool(_RUNNING.fullmatch(words) or _REMARK.match(label))


def is_external(label: str) -> bool:
    """Whether a label names the grid, the weather or planned work, and so no failure of the turbine."""
    words = words_of(label)
    return says(words, _EXTERNAL) and not says(words, _NOT_EXTERNAL)


def may_sort_stops(heading: str) -> bool:
    return says(words_of(heading), f"{_SEVERITY}|{_FLAG}")


def stop_marks(heading: str, labels: Sequence[str]) -> list[str]:
    """Return the entries that mark a stop, if this column tells stops from other rows; else none."""
    words, folded = words_of(heading), {label.casefold() for label in labels}
    if says(words, _FLAG) and folded <= _YES | _NO and folded & _NO:
        return [label for label in labels if label.casefold() in _YES]
    if not says(words, _SEVERITY) or len(labels) > 12:
        return []
    stops = [label for label in labels if not says(words_of(label), _NO_STOPS)]
    return stops if len(stops) < len(labels) and any(says(words_of(own), _STOPS) for own in stops) else []


def apart_in_time(turbines: pd.Series, times: pd.Series) -> str:
    """Name two turbines with many rows whose periods do not overlap, as if each had a log of its own."""
    spans = times.groupby(turbines.to_numpy()).agg(["min", "max", "size"]).query("size >= 20")
    if spans.empty or spans["min"].max() <= spans["max"].min():
        return ""
    early, late = spans["max"].idxmin(), spans["min"].idxmax()
    return (
        f"The rows of turbine {early} end on {spans['max'][early]:%Y-%m-%d}, before those of {late} begin on "
        f"{spans['min'][late]:%Y-%m-%d}"
    )


def may_name_turbines(heading: str) -> bool:
    words = words_of(heading)
    return says(words, _TURBINE_HEADING) and not says(words, _NOT_A_NAME)


def names_turbines(heading: str, labels: pd.Series, times: pd.Series) -> bool:
    """Whether these are several turbines: by heading or spelling, and by overlapping in time."""
    distinct = labels.dropna().unique()
    if not 1 < len(distinct) <= min(_MOST_TURBINES, len(labels) / 1.5) or labels.isna().mean() > 0.2:
        return False
    words, shapes = words_of(heading), {re.sub(r"\d+", "0", label) for label in distinct}
    is_headed = words != "unit" and all(
        says(word, f"{_TURBINE_HEADING}|{_OF_A_NAME}") for word in words.split()
    )
    is_numbered = len(shapes) == 1 and re.search(r"[^\W\d].*0", shapes.pop()) and may_name_turbines(heading)
    is_spelt = all(map(_TURBINE_LABEL.fullmatch, distinct)) and not says(words, _NOT_A_NAME)
    if not ((is_headed and may_name_turbines(heading)) or is_numbered or is_spelt):
        return False
    spans = times.groupby(labels.to_numpy()).agg(["min", "max"]).sort_values("min")
    return bool((spans["min"] < spans["max"].cummax().shift()).any())
