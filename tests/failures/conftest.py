import datetime

import pytest


@pytest.fixture
def kelmarsh(shared):
    """The log has no commissioning dates or categories: both are assumed, and the latter model-labelled."""
    return {
        "log": {
            "table": str(shared / "data/failures/kelmarsh_stops_24h_2016_2021.csv"),
            "columns": {"time": "start", "end": "end", "category": "code"},
        },
        "turbines": {
            "names": [1, 2, 3, 4, 5, 6],
            "commissioned": datetime.date(2016, 1, 1),
            "observed_to": datetime.date(2022, 1, 1),
        },
        "categories": {
            "subassemblies": {"Converter": [3000, 3110], "Pitch": [455, 570, 700, 710], "Hydraulics": [5510]},
            "external": [20, 21, 25, 3500, 3585, 3590, 6540, 6690, 8000],
            "unlisted": "other",
        },
    }


@pytest.fixture
def edp(shared):
    """Four subassemblies, like Kelmarsh, so that both share a compiled model."""
    return {
        "categories": {"subassemblies": {"Generator": ["Generator bearing"]}, "unlisted": "keep"},
        "log": {
            "table": str(shared / "data/failures/edp_failures_2016_2017.csv"),
            "columns": {"time": "timestamp", "category": "component"},
        },
        "turbines": {
            "names": ["T01", "T06", "T07", "T11"],
            "observed_from": datetime.date(2016, 1, 1),
            "observed_to": datetime.date(2018, 1, 1),
        },
    }
