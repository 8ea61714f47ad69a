"""Every weld of the study, with its inputs, its stresses and its inspections."""

from dataclasses import dataclass, field, replace

import numpy as np

from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.life.checks import Check
from uq.life.timeline import first_days
from uq.reliability.cracks.geometry import Geometry, WeldToe
from uq.reliability.cracks.inspections import Detection, Inspection
from uq.reliability.cracks.weld import Flaw, ParisLaw, Period, Product, Weld
from uq.reliability.factors import SCORES
from uq.sections.crack.growth_tests import tested_law
from uq.sections.crack.schema import MOST_WELDS, SHARED_BY_DEFAULT, Crack, DetectionCurve, Inspected
from uq.sections.crack.stresses import Stresses, channel_of
from uq.sections.crack.variables import Variables
from uq.sections.design import planned_end
from uq.sections.history import HISTORY

Place = tuple[str, str]  # a turbine and a weld; either is empty where there is only one
_INPUTS = ("initial_depth_mm", "aspect_ratio", "critical_depth_mm", "geometry_factor")
_OF_THE_LAW = ("paris_c", "paris_m", "paris_c2", "threshold")


def name_of(place: Place) -> str:
    turbine, weld = place
    return (weld or "the weld") + (f" on turbine {turbine}" if turbine else "")


def detection_of(curve: DetectionCurve) -> Detection:
    return Detection(curve.mean_mm or curve.x0_mm or 0.0, curve.b)


def age_now(run: Run, crack: Crack) -> float:
    return max([run.timeline.now, *(one.age_years for one in crack.inspections)])


@dataclass(frozen=True, eq=False)
class CrackModel:
    """`inputs` are by key, and `periods` by turbine. The stage's report fills the last two fields."""

    keys: Crack
    channel: str
    now: float
    variables: Variables
    inputs: dict[str, Product]
    periods: dict[str, tuple[Period, ...]]
    inspections: dict[Place, tuple[Inspection, ...]]
    calibrated: list[float] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)  # its welds', and the S-N checks that it has judged

    @property
    def shared_inputs(self) -> list[str]:
        wanted = SHARED_BY_DEFAULT if self.keys.shared is None else self.keys.shared
        return [name for name in self.variables.of_input if name in wanted]

    @property
    def shared(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.variables.of_input[name] for name in self.shared_inputs))

    def with_lognormal(self, key: str, mean: float, deviation: float) -> "CrackModel":
        """Of that input's logarithm."""
        changed = Product(mean, {self.variables.of_input[key]: deviation * SCORES})
        return replace(self, inputs=self.inputs | {key: changed})

    def weld(self, run: Run, place: Place) -> Weld:
        """A place that is not one of `inspections` has the section's own stresses, and none of those."""
        inputs, inspections = self.inputs, self.inspections.get(place, ())
        stress_ratio = next((one.stress_ratio for one in self.keys.welds if one.name == place[1]), 1.0)
        factor = inputs["geometry_factor"] * Product(float(np.log(stress_ratio)))
        periods = tuple(replace(one, load=one.load * factor) for one in self.periods[place[0]])
        first = Flaw(inputs["initial_depth_mm"], inputs.get("aspect_ratio", Product()))
        flaws = [first] + [
            Flaw(
                *(
                    Product(
                        own.offset,
                        {f"{name} after repair {count}": logs for name, logs in own.tables.items()},
                    )
                    for own in first
                )
            )
            for count in range(1, 1 + sum(one.repaired for one in inspections))
        ]
        used = [*inputs.values(), *(own for flaw in flaws for own in flaw)]
        used += [own for period in periods for own in (period.load, period.cycles)]
        names = tuple(dict.fromkeys([*self.shared, *(name for own in used for name in own.tables)]))
        return Weld(
            names, self.variables.root(run, names), tuple(flaws), inputs["critical_depth_mm"],
            _law(self.keys, inputs), _geometry(self.keys), periods, inspections, self.now,
        )  # fmt: skip


def model_of(run: Run, crack: Crack) -> CrackModel:
    variables, channel, now = Variables(), channel_of(run, crack), age_now(run, crack)
    inputs = inputs_of(run, crack, variables)
    lived = run.output(HISTORY).periods if channel else {}
    turbines = [name for name, own in lived.items() if channel in own[-1].loadings] or [""]
    new = {one: _first_day(run, one, channel) for one in turbines}
    periods = {
        one: Stresses(run, variables, _law(crack, inputs), one, channel, now, new[one]).periods()
        for one in turbines
    }
    if crack.calibrate:
        variables.of_input.setdefault(crack.calibrate, crack.calibrate)
    for name in set(crack.shared or ()) - set(variables.of_input) if run.is_base else ():
        remedy = suggest(name, variables.of_input, "uncertain inputs")
        raise InputError(f"{name!r} is no uncertain input of this crack model", remedy, at="crack.shared")
    every = _by_place(crack, turbines)
    own = {
        place: tuple(one for one in found if one.age > new[place[0]] or not new[place[0]])
        for place, found in every.items()
    }
    if own != every:
        run.out.warn(
            "crack-of-replaced-part", "Inspections of a part that has been replaced since are left out."
        )
    return CrackModel(crack, channel, now, variables, inputs, periods, own)


def _first_day(run: Run, turbine: str, channel: str) -> float:
    history = run.output_if_any(HISTORY)
    built = history.first_ages.get(turbine, 0.0) if history else 0.0
    present, *later = first_days(run.timeline, turbine, channel, built, planned_end(run))
    if later:
        run.out.warn(
            "crack-of-replaced-part",
            "The crack model follows the present part until the planned end, so it takes no credit for a "
            "replacement that is still to come.",
        )
    return present


def inputs_of(run: Run, crack: Crack, variables: Variables) -> dict[str, Product]:
    given = {key: getattr(crack, key) for key in (*_INPUTS, *_OF_THE_LAW)}
    if crack.weld_toe is None:
        del given["aspect_ratio"]
    elif crack.critical_depth_mm is None:
        given["critical_depth_mm"] = crack.weld_toe.thickness_mm
    inputs = {
        key: variables.given(run, key, value) for key, value in given.items() if value not in (None, 0.0)
    }
    if crack.growth_tests:
        fit = tested_law(run, crack)
        inputs |= {
            "paris_c": variables.tabulated("paris_c", fit.log_c(SCORES)),
            "paris_m": Product(np.log(fit.m)),
        }
    return inputs


def _law(crack: Crack, inputs: dict[str, Product]) -> ParisLaw:
    return ParisLaw(
        inputs["paris_c"], inputs["paris_m"], inputs.get("paris_c2"), crack.paris_m2, inputs.get("threshold")
    )


def _geometry(crack: Crack) -> Geometry:
    if toe := crack.weld_toe:
        return WeldToe(toe.thickness_mm, toe.attachment_length_mm, toe.bending_share)
    return tuple(crack.geometry_table or ())


def _by_place(crack: Crack, turbines: list[str]) -> dict[Place, tuple[Inspection, ...]]:
    welds = [weld.name for weld in crack.welds] or [""]
    if (count := len(turbines) * len(welds)) > MOST_WELDS:
        cause = f"there are {count:,} welds on all turbines, and at most {MOST_WELDS} can be assessed"
        raise InputError(cause, "Keep the most loaded ones, with loads.only_turbines.", at="crack.welds")
    found: dict[Place, list[Inspection]] = {(turbine, weld): [] for turbine in turbines for weld in welds}
    for number, one in enumerate(crack.inspections, 1):
        for turbine in _named(one, "turbine", turbines, number):
            for weld in _named(one, "weld", welds, number):
                detection = detection_of(one.detection) if one.detection else None
                found[turbine, weld].append(
                    Inspection(
                        one.age_years,
                        one.found,
                        detection,
                        one.depth_mm,
                        one.sizing_error_mm or 0.0,
                        one.repaired,
                    )
                )
    return {
        place: tuple(sorted(own, key=lambda one: (one.age, one.repaired))) for place, own in found.items()
    }


def _named(inspection: Inspected, key: str, known: list[str], number: int) -> list[str]:
    names, at = getattr(inspection, key), f"crack.inspections.{number}.{key}"
    if names is None and len(known) > 1:
        raise InputError(
            f"there are several {key}s", f"Say which were inspected, such as {known[0]!r}.", at=at
        )
    for name in set(names or ()) - set(known):
        remedy = (
            suggest(name, known, f"{key}s") if any(known) else "Leave it out, or name them in crack.welds."
        )
        raise InputError(f"the crack model has no {key} {name!r}", remedy, at=at)
    return list(dict.fromkeys(names or known))
