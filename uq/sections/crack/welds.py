"""Every weld of the study, with its inputs, its stresses and its inspections."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.life.damage import LoadHistory
from uq.reliability.calibration import Target
from uq.reliability.cracks.inspections import Inspection
from uq.reliability.cracks.weld import Period, Weld
from uq.sections.crack.inputs import (
    LATER,
    Inputs,
    inputs_of,
    largest_stresses,
    law_of,
)
from uq.sections.crack.places import (
    Place,
    first_days_of,
    inspections_by_place,
    named_channels,
    past_first_days_of,
    places_of,
    usual_channels,
)
from uq.sections.crack.protection import missing_age, protection_of
from uq.sections.crack.schema import SHARED_BY_DEFAULT, Crack
from uq.sections.crack.setups import Setup
from uq.sections.crack.stresses import (
    Stresses,
    component_of,
    curves_of,
    history_of,
    reliability_keys,
    require_ranges_for,
)
from uq.sections.crack.variables import Variables
from uq.sections.design import planned_end

_OF_THE_LOADS = (
    "crack",
    "crack.paris_m",
    "crack.later_law.paris_m",
)  # where loads that cannot drive it are refused


@dataclass(frozen=True, eq=False)
class CrackModel:
    """`left_out` says why each welded channel that has no crack has none."""

    keys: Crack
    now: float
    variables: Variables
    setups: dict[Place, Setup]
    left_out: dict[str, str] = field(default_factory=dict)

    @property
    def shared_inputs(self) -> list[str]:
        wanted = SHARED_BY_DEFAULT if self.keys.shared is None else self.keys.shared
        return [name for name in self.variables.input_names if name in wanted]

    @cached_property
    def shared(self) -> tuple[str, ...]:
        wanted = set(self.shared_inputs)
        return tuple(sorted(name for name, inputs in self.variables.inputs.items() if wanted & set(inputs)))

    @cached_property
    def groups(self) -> list[tuple[tuple[str, ...], list[Place]]]:
        """The welds that inform each other, with the variables that they share."""
        groups: list[tuple[set[str], list[Place]]] = []
        for place, setup in self.setups.items():
            own = set(self.shared) & set(setup.variables(self.shared))
            joined = [group for group in groups if group[0] & own or not (group[0] or own)]
            groups = [group for group in groups if not any(group is other for other in joined)]
            places = [other for _, members in joined for other in members]
            groups.append((own.union(*(names for names, _ in joined)), [*places, place]))
        return [(tuple(sorted(names)), sorted(places)) for names, places in groups]

    def weld(self, run: Run, setup: Setup, first: Sequence[str] = ()) -> Weld:
        """Its variables start with those that are `first`, and then with the shared ones."""
        own = list(setup.variables(self.shared))
        names = tuple(dict.fromkeys([*first, *(name for name in self.shared if name in own), *own]))
        return setup.weld(names, self.variables.root(run, names), self.shared, self.now)


class Builder:
    """Makes the setups of welds under a history of loads. Welds share what is the same for them."""

    def __init__(self, run: Run, crack: Crack, history: LoadHistory | None) -> None:
        self.run, self.crack, self.history, self.variables = run, crack, history, Variables()
        self.now = max([run.timeline.now, *(one.age_years for one in crack.inspections)])
        self._models: dict[str, tuple[Crack, Inputs, Floats | None]] = {}
        self._periods: dict[tuple[str, str, float], tuple[Period, ...]] = {}

    def setup(self, place: Place) -> Setup:
        run, named = self.run, next((one for one in self.crack.welds if one.name == place.weld), None)
        own_keys = named.own_keys if named else {}
        keys, inputs, peaks = self._model(place.weld if own_keys else "")
        detail = curves_of(component_of(run, place.turbine, place.channel))
        protection = protection_of(keys.later_law, detail, "later_law" in own_keys)
        laws = {"crack.paris_m": law_of(keys, inputs)}
        if keys.later_law and protection:
            laws["crack.later_law.paris_m"] = law_of(keys.later_law, inputs, LATER)
        for at, law in laws.items() if keys.stress_range_mpa is None else ():
            require_ranges_for(law, self.history, place.turbine, place.channel, at)
        if (where := (place.turbine, place.channel, inputs["paris_m"].median)) not in self._periods:
            stresses = Stresses(run, self.history, self.variables, where[2], *where[:2], self.now)
            self._periods[where] = stresses.periods()
        return Setup(
            keys, inputs, peaks, self._periods[where], named.stress_ratio if named else 1.0, protection,
            first_days_of(run, place.turbine, place.channel), self._target(place),
        )  # fmt: skip

    def _model(self, weld: str) -> tuple[Crack, Inputs, Floats | None]:
        if weld not in self._models:
            keys = self.crack.of_weld(weld)
            self._models[weld] = (
                keys,
                inputs_of(self.run, keys, self.variables),
                largest_stresses(self.run, keys),
            )
        return self._models[weld]

    def _target(self, place: Place) -> Target:
        keys, crack = reliability_keys(self.run, place.channel), self.crack
        if crack.target_beta is None and "target_beta" not in keys.model_fields_set:
            self.run.out.assume(
                "The target beta of 3.3 is the annual one of IEC 61400-1 ed. 4, quoted second-hand."
            )
        beta = keys.target_beta if crack.target_beta is None else crack.target_beta
        return Target(beta, planned_end(self.run), crack.target_basis or keys.target_basis)


def model_of(run: Run, crack: Crack) -> CrackModel:
    builder = Builder(run, crack, history_of(run))
    channels, left_out = _channels(run, crack, builder.history)
    places, variables = places_of(run, crack, channels), builder.variables
    setups = {place: builder.setup(place) for place in places}
    if crack.later_law and not any(one.protection for one in setups.values()):
        raise missing_age()
    for place, every in inspections_by_place(run, crack, places).items():
        setups[place] = _inspected(
            run, setups[place], every, past_first_days_of(run, place.turbine, place.channel)
        )
    if key := crack.calibrate:
        for setup in setups.values():
            variables.register(setup.variable_of(key), key)
    for name in set(crack.shared or ()) - set(variables.input_names) if run.is_base else ():
        remedy = suggest(name, variables.input_names, "uncertain inputs")
        raise InputError(f"{name!r} is no uncertain input of this crack model", remedy, at="crack.shared")
    return CrackModel(crack, builder.now, variables, setups, left_out)


def _inspected(run: Run, setup: Setup, every: tuple[Inspection, ...], first_days: Sequence[float]) -> Setup:
    """An inspection on the day of a replacement is of the old part."""
    if every and len(setup.first_days) > 1 and every[-1].age > setup.first_days[1]:
        cause = f"the inspection at age {every[-1].age:g} is after a replacement that is still to come"
        raise InputError(cause, "Raise life_extension.age_years to the present age.", at="crack.inspections")
    by_part: dict[float, tuple[Inspection, ...]] = {}
    for one in every:
        born = max((day for day in first_days if day < one.age), default=first_days[0])
        if born and one.age <= born:
            text = f"The inspection at the farm's age {one.age:g} is left out: its turbine was built later."
            run.out.warn("crack-of-replaced-part", text)
            continue
        by_part[born] = (*by_part.get(born, ()), one)
    return replace(setup, inspections=by_part.pop(setup.first_days[0], ()), replaced=by_part)


def _channels(run: Run, crack: Crack, history: LoadHistory | None) -> tuple[list[str], dict[str, str]]:
    """Return those that have a crack, and why a welded one has none. One that is named must have one."""
    named, usual, refusals = named_channels(run, crack), usual_channels(run, crack), {}
    trial = Builder(run, crack, history)
    for channel in (name for name in usual if name not in named and len({*named, *usual}) > 1):
        try:
            trial.setup(places_of(run, crack, [channel])[0])
        except InputError as error:
            if error.at not in _OF_THE_LOADS:
                raise
            refusals[channel] = error
    if not (channels := [*named, *(name for name in usual if name not in (*named, *refusals))]):
        raise next(iter(refusals.values()))
    return channels, {name: error.cause for name, error in refusals.items() if usual[name]}
