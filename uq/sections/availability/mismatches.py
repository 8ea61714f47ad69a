"""What the rest of the study says of the farm, and the simulation does not follow."""

from uq.availability import Farm
from uq.engine.run import Run
from uq.sections.availability import AVAILABILITY
from uq.sections.farm import FARM


def warn(run: Run, farm: Farm) -> None:
    listed = run.output_if_any(FARM)
    turbines = [one for one in listed.turbines if one.name] if listed else []
    if turbines and len(turbines) != farm.turbines and any(one.turbines for one in run.timeline.periods):
        run.out.warn(
            "farms-differ",
            f"[farm] has {len(turbines):,} turbines and the O&M simulation {farm.turbines:,}, so a period on "
            f"one turbine acts on the energy of {farm.turbines / len(turbines):.3g}. Make the two agree.",
        )
    given = sorted(one.turbine_type for one in turbines if one.turbine_type)
    simulated = sorted(kind.name for kind in farm.turbine_types for _ in range(kind.count))
    if given and simulated and len(turbines) == farm.turbines and given != simulated:
        run.out.warn(
            "farms-differ",
            "The types of [farm] differ from availability.turbine_types in their names or counts, so its "
            "turbines are given to those in its own order. Make the two agree.",
        )
    parts = {name.casefold() for task in farm.failures for name in (task.name, task.part_name)}
    replaced = {one.component for one in run.timeline.replacements if one.component}
    if names := sorted(repr(name) for name in replaced if name.casefold() in parts):
        run.out.warn(
            "replacement-not-in-om",
            f"history.replacements starts the damage of {', '.join(names)} again, but in the O&M simulation "
            "it renews nothing and costs nothing. Give a past one in availability.part_ages, and a coming "
            "one as servicing.",
        )
    before = run.base and run.past is None and run.has("running_on") and run.base.output_if_any(AVAILABILITY)
    if before and [task.stock for task in before.farm.failures] != [task.stock for task in farm.failures]:
        run.out.warn(
            "policy-in-the-past",
            "A sweep's step owns its spares already, so the value of running on leaves out buying them. "
            "Compare the net present values, or use scenarios.",
        )
