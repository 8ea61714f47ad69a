"""The chance that any component of the farm fails, with what they share kept apart from what they do not."""

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.life.assessed import AssessedComponent
from uq.life.assessment import Assessment
from uq.life.farm_failure import farm_failure
from uq.report.labels import plain_label
from uq.sections.farm_life.schema import FarmLife


def record_any_failure(run: Run, keys: FarmLife, assessment: Assessment, age: float, end: float) -> None:
    components = assessment.components
    names = {variable.name for component in components for variable in component.model.variables}
    for name in sorted(keys.own_shares.keys() - names):
        raise InputError(
            f"the limit state has no variable {name!r}",
            suggest(name, names, "variables"),
            at="farm_life.own_shares",
        )
    found = farm_failure(components, keys.own_share, age, end, run.study.seed)
    if np.isnan(found.chance):
        run.out.warn(
            "failed-before-now",
            f"By this model some component has almost surely failed by age {age:g}, "
            "so there is no chance of failure given survival. If the farm stands, "
            "the model is too pessimistic.",
        )
        return
    survives, relative, correlation = found.log_survivals, found.relative_error, found.correlation
    run.out.value("farm_failure_probability", found.chance, found.error)
    for name, logs in (("worst_alone", survives.min()), ("independent", survives.sum())):
        chance = abs(np.expm1(logs))
        run.out.value(f"farm_failure_probability:{name}", chance, relative * chance * (1 - chance))
    run.out.value("farm_expected_failures", expected := abs(np.expm1(survives).sum()), relative * expected)
    if not run.is_base:
        return
    places = pd.DataFrame([one.key for one in found.kept], columns=["turbine", "channel"])
    rows = [
        {
            "channel": channel,
            "shared": (correlation[np.ix_(at, at)].sum() - len(at)) / (len(at) * (len(at) - 1)),
        }
        for channel, at in places.groupby("channel", sort=False).indices.items()
        if len(at) > 1
    ]
    run.out.table("farm_sharing", pd.DataFrame(rows, columns=["channel", "shared"]))
    _describe(run, keys, components, len(found.log_survivals) - len(found.kept))


def _describe(run: Run, keys: FarmLife, components: list[AssessedComponent], left_out: int) -> None:
    random = dict.fromkeys(
        factor.name for component in components for factor in component.sampled.limit_state.factors
    )
    own = [
        plain_label(name) + (f" ({share:.0%})" if share < 1 else "")
        for name in random
        if (share := keys.own_share(name))
    ]
    shared = [plain_label(name) for name in random if keys.own_share(name) < 1]
    run.out.given["farm_sharing"] = {"own": own, "shared": shared}
    run.out.assume(
        "For the chance that any component fails, each keeps its own beta, "
        "and they are joined by a normal copula with the correlation of their margins. "
        "It is given that none has failed until now. The more that turbines are taken to share, "
        "the lower that chance; farm_life.own_shares says what they do not."
    )
    if left_out:
        run.out.warn(
            "unlikely-failures-left-out",
            f"The {left_out:,} loads that are least likely to fail are left out of the farm's chance.",
        )
