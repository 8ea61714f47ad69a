"""Drafts [load_response] and its channels from simulated DELs, a fleet leader's, or both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from uq.starter.channels import write_channels
from uq.starter.columns import first_for, named, time_columns
from uq.starter.draft import Draft, some
from uq.starter.farm.dels import are_named_dels, del_places, loads_of, paired
from uq.starter.farm.leader import write_whose
from uq.starter.farm.records import Records
from uq.starter.farm.signals import other_columns, simulated_inputs, wind_with_deviation
from uq.starter.farm.states import are_usable, write_states
from uq.starter.load_names import Load
from uq.starter.look import Look
from uq.starter.paths import written
from uq.starter.records import write_cycles
from uq.starter.sources import recognise, write_format
from uq.starter.survey import Group
from uq.starter.wind import write_columns

_INPUTS = ("time", "turbine", "state", "wind_speed", "wind_std", "turbulence_intensity", "shear", "density")


@dataclass(frozen=True)
class Response:
    """At least one of the two is there."""

    simulations: Group | None
    leader: Records | None

    def takes_turbulence(self) -> bool:
        if self.simulations:
            return bool({"wind_std", "turbulence_intensity"} & simulated_inputs(self.simulations.look).keys())
        return self.leader is not None and "wind_std" in wind_with_deviation(self.leader.look)


def write_response(draft: Draft, response: Response, turbines: Sequence[str], scada: Records | None) -> None:
    """`turbines` are those of the farm."""
    simulations, leader = response.simulations, response.leader
    if simulations and leader:
        pairs = paired(simulations.look, leader.look)
        loads, measured = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    else:
        fitted = simulations or leader
        assert fitted is not None
        loads = measured = loads_of(fitted.look)
    loads = [replace(load, name=f"load_{load.at + 1}") if load.name in _INPUTS else load for load in loads]
    draft.table("[load_response]", "The DELs are fitted to their conditions, and carried to every turbine.")
    if simulations:
        draft.guess("The simulated DELs may be off by a CoV of 10%, on all turbines alike.")
        draft.key("bias_cov", 0.1)
    if leader:
        draft.guess("In the same conditions, the DELs of two turbines differ by a CoV of 5%.")
        draft.key("transfer_cov", 0.05)
    if simulations:
        _write_simulations(draft, simulations, loads)
    if leader:
        _write_leader(draft, leader, list(zip(loads, measured, strict=True)), turbines, scada)
    for source, own in ((simulations, loads), (leader, measured)):
        if source:
            _write_choice(draft, source.look, own, bool(simulations and leader))
    write_channels(draft, loads)


def _write_simulations(draft: Draft, group: Group, loads: Sequence[Load]) -> None:
    look, columns = group.look, simulated_inputs(group.look)
    at = first_for(look, "state")
    labels = [] if at is None else look.distinct(at)
    recognise(draft, "DELs of simulations", group.paths)
    draft.table("[load_response.simulations]", "Each row is one run.")
    draft.key("table", written(group.paths, draft.folder))
    if not are_usable(labels):
        columns.pop("state", None)
        draft.guess(f"Every row of {look.path.name} is a simulation of normal operation.")
    write_columns(draft, look, columns)
    write_format(draft, look, [load.column for load in loads])
    write_states(draft, labels if "state" in columns else [])
    write_cycles(draft, look, loads[0], None)
    if others := other_columns(look, [*columns.values(), *map(look.name, del_places(look))]):
        draft.comment(
            f"Any of these can be a further input, under a name of yours in columns: {some(others, 12)}."
        )


def _write_leader(
    draft: Draft,
    leader: Records,
    pairs: Sequence[tuple[Load, Load]],
    turbines: Sequence[str],
    scada: Records | None,
) -> None:
    look = leader.look
    columns = {"time": look.joined(time_columns(look))} | leader.turbine_column | wind_with_deviation(look)
    columns |= named(look, "state") if are_usable(leader.states) else {}
    recognise(draft, "Measured DELs of a fleet leader", leader.paths)
    draft.table("[load_response.measured]", "What these records lack comes from the SCADA." if scada else "")
    leader.write_table(draft)
    if not leader.turbines and turbines:
        write_whose(draft, leader, pairs[0][1].at, turbines, scada)
    elif turbines and (strangers := [name for name in leader.turbines if name not in turbines]):
        draft.guess(f"The DELs of {some(strangers, 20)} are left out, since the farm has no such turbine.")
        draft.key("only_turbines", [name for name in leader.turbines if name in turbines])
    write_columns(draft, look, columns)
    if renamed := {one.name: other.column for one, other in pairs if one.column != other.column}:
        same = "; ".join(f"{b.column!r} is the simulated {a.column!r}" for a, b in pairs if a.name in renamed)
        draft.guess(f"The measured {same}.")
        draft.key("dels", renamed)
    write_format(draft, look, [other.column for _, other in pairs])
    write_states(draft, leader.states if "state" in columns else [])
    write_cycles(draft, look, pairs[0][1], leader.files[0].step)
    draft.guess("The calibration of each gauge may be off by a CoV of 3%.")
    draft.key("gauge_cov", 0.03)


def _write_choice(draft: Draft, look: Look, loads: Sequence[Load], in_both: bool) -> None:
    names = some([repr(load.column) for load in loads], 8)
    if not are_named_dels(look, loads):
        draft.guess(f"In {look.path.name}, the columns {names} hold DELs, of ranges and not amplitudes.")
    if others := [repr(look.name(at)) for at in del_places(look) if at not in (load.at for load in loads)]:
        why = "the other table has no such load" if in_both else f"the loads that matter are {names}"
        draft.guess(f"In {look.path.name}, the study leaves out {some(others)}, since {why}.", noted=in_both)
