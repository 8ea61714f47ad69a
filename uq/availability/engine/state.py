"""Everything the engine knows about a life: tables of records, each with its settings and then its state."""

from typing import Any, NamedTuple

import numpy as np

Record = Any  # one row of a table below; compiled code reads its fields as attributes
Table = Any
NONE = -1  # in place of an index
EPSILON = 1e-7  # hours; absorbs rounding where two times should be equal


def _layout(*, numbers: str = "", whole: str = "", flags: str = "", streams: str = "") -> np.dtype:
    kinds = {"f8": numbers, "i8": whole, "u8": streams, "?": flags}
    return np.dtype([(name, kind) for kind, names in kinds.items() for name in names.split()], align=True)


# `review_at` is when dispatch must look again although nothing else happens. The weather's first column is
# at `first_hour`. The forecast `issued_at` has this `bias`.
# `spare_order` and `spare_need` head the lists of unused rows. A life that is `resumed` takes over the state
# of another, whose open orders and needs stand in the first rows of those tables.
CLOCK = _layout(
    numbers="start_hour end_hour first_hour energy_step now review_at forecast_hours forecast_error "
    "issued_at bias",
    whole="turbines events arisings logged spare_order spare_need open_orders open_needs",
    flags="perfect_forecast finish_begun_work has_backups resumed",
    streams="stream",
)
CREW = _layout(
    numbers="start_hour shift_hours overtime_hours shift_began shift_changes",
    whole="shifts_per_day days_per_week free",
    flags="endless on_shift plans_each_shift",
)
# A turbine, a section of array cable, a substation or an export cable. The turbines from `first_turbine` to
# before `turbines_end` lie behind it. Its faults leave it `share` of its output and `limit` of its `rated`
# power, and the energy so lost is booked up to `settled`. `held` sums its row of the holds. A substation
# counts its `cables_up`, and the `throttles` among itself and its cables. A standstill is `blamed` on a task,
# and has been booked to it up to the hour `blamed_at` and the energy `blamed_kwh`.
# Of the faults that stop it, one job is `in_hand`, and others wait `behind` it.
ASSET = _layout(
    numbers="remoteness born rated share limit settled blamed_at blamed_kwh",
    whole="kind type first_job jobs_end next_job first_turbine turbines_end substation "
    "first_cable cables_end cables_up throttles held cause teams faults failed_by held_by blamed in_hand",
    flags="failed stopped away throttles_now heads_string",
)
TURBINE, ARRAY_CABLE, SUBSTATION, EXPORT_CABLE = range(4)
# A failure class, a servicing task, or a later leg of one that is done in port: `then` is the next leg and
# `origin` the first. One that `books` stops a turbine, whose downtime goes to the cause that its job waits
# for. `blocked` and `cause` say that its queue cannot move, and why; `fresh` and `resumed` count the jobs
# in it. `position` is the parts on the shelf and on order, less those awaited; a resumed life orders
# up to `restock_to`. One that strikes `once` is a serial defect.
TASK = _layout(
    numbers="hours hours_cov least_hours rank overdue_hours rho beta renewal share limit "
    "remote_share remote_hours lead_hours lead_cov interval campaign first_due last_due at_age",
    whole="timing part leg then origin first_option options_end technicians meters "
    "reorder_at order_quantity shelf position restock_to orders first_order first_need last_need fresh "
    "resumed cause",
    flags="exponential interruptible all_at_once restarts stops books stop_for_work has_history "
    "ongoing once may_charter blocked",
    streams="stream",
)
BY_CHANCE, BY_CALENDAR, BY_AGE = range(3)  # the timing of a task
IN_PLACE, TOW_IN, AT_QUAY, TOW_OUT = range(4)  # its leg
# A fleet that can do a task, with the weather for that work. A job adds `weight` to the fleet's demand;
# for a `backup` only while it is `wanted`. Its `meter` counts the hours that the fleet gives to the task.
OPTION = _layout(whole="fleet window weight meter", flags="backup wanted")
# One task on one asset. `strikes_at` is when it next arises, `expected` the mean function then, and `draws`
# counts those times; `phase` is its place in a campaign. Its part was new at `born`. Of the `owed` jobs one
# is open. The visit in hand `begins`, lasts `stint`, takes `gain` off the `remaining` work, and ends with
# the team's collection. `cause` and `hold` are where its downtime is booked. The age of its part may be
# `known` at the hour `known_at`, and so may the `hazard_left` until it fails. It has `parts` at hand for its
# faults.
JOB = _layout(
    numbers="strikes_at expected born phase due ready remaining begins stint gain collected_at "
    "known_at hazard_left defect_at derates sent_at",
    whole="task asset number draws round owed next vessel window cause hold parts meter",
    flags="begun queued parked remote turned_back known lacks_part resetting at_work behind",
)
# While dispatch runs, the queues stand in a line by the `rank` of their first jobs.
QUEUE = _layout(numbers="rank due", whole="first last next", flags="begun")
# An order of parts that is under way.
ORDER = _layout(numbers="arrives_at", whole="task quantity next")
# A fault that has waited for its part `since` it occurred.
NEED = _layout(numbers="since", whole="job next")
# A pair of weather limits, and the last spell looked up: `calm` or not from `since` to `until`.
# The same follows for the forecast that was `issued_at`.
WINDOW = _layout(
    numbers="max_wave_height max_wind_speed since until issued_at forecast_since forecast_until",
    flags="calm forecast_calm",
)
# A type of vessel. `committed` counts its vessels on hire or mobilising, and `teams` its jobs in hand.
# `window` is for transit. `season` is the row of the present or the coming one. Waiting `idle_hours` on hire
# costs as much as another mobilisation. `wanted` counts the jobs that want it as their backup.
FLEET = _layout(
    numbers="travel_hours transfer_hours positioning_hours release_hours mobilisation_hours mobilisation_cov "
    "hire_hours max_wait_hours stopped_share call_by rotation_hours port_call_hours "
    "tow_hours disconnect_hours reconnect_hours idle_hours",
    whole="first_vessel count capacity max_teams technicians batch meters window season berths "
    "calls committed on_hire queued awaiting_parts teams wanted",
    flags="keeps_no_shifts own_crew crew_in_rate returns_to_port stays_on_site waits_to_sail routed tows "
    "chartered scheduled extend wait_for_parts out_of_season",
    streams="stream",
)
# `people` left port with the vessel, and `idle` of them are aboard with nothing to do. Its route is the
# `stops` rows from `first_stop`. One that is `recalled` by unforeseen weather lands no more teams.
VESSEL = _layout(
    numbers="hire_starts hire_ends season_ends rotation_began left_at on_site_at shift_ends back_at ready_at",
    whole="fleet status people idle teams first_stop stops most_stops",
    flags="recalled has_collected",
)
SPAN = _layout(numbers="start end")
EVENT = _layout(numbers="hour", whole="kind subject")
ENTRY = _layout(numbers="hour", whole="what asset task vessel")
METER = _layout(numbers="level total since")

# The status of a vessel.
OFF_HIRE, MOBILISING, READY, OUT, RETURNING = range(5)


class State(NamedTuple):
    clock: Record
    crew: Record
    assets: Table  # the turbines, the section of cable to each, the substations, the export cables
    holds: Table  # (assets, causes): what keeps each still, besides a fault that stops it
    tasks: Table  # failure classes, servicing tasks, later legs
    options: Table
    jobs: Table  # asset by asset
    queues: Table  # the jobs of each task that are ready to start
    orders: Table
    needs: Table
    windows: Table
    fleets: Table
    vessels: Table  # and last one that never sails, on which to plan a trip of a team's own
    stops: Table  # the spans that vessels will spend at turbines
    seasons: Table  # fleet by fleet, in order; the last of each never ends
    agenda: Table
    arisings: Table  # each asset's next job
    meters: Table
    log: Table
    weather: Table  # (2 + types, hours): wave height, wind speed, and each type of turbine's energy so far
