"""Its keys that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.failures.schema import Failures


def without_effect(run: Run, keys: Failures) -> Unused:
    counts, log, turbines = keys.counts, keys.log, keys.turbines
    if keys.method != "hierarchical":
        yield "priors sampler likelihood", "maximum likelihood has no priors and samples nothing"
    elif keys.posterior is not None:
        yield "sampler", "the saved posterior is not sampled again"
    elif keys.likelihood == "poisson":
        yield "priors.overdispersion", "Poisson counts have none"
    dated = turbines and (turbines.commissioned or turbines.columns.commissioned)
    if (counts and counts.columns.age is None) or (log and not dated):
        yield "max_beta priors.beta", "the turbines' ages are not known"
    if (counts and counts.columns.downtime is None) or (
        log and not (log.columns.end or log.columns.downtime)
    ):
        yield "priors.downtime", "the record has no downtime"
    yield "log.time_stamps", "a stop's time is a moment, and marks no interval"
    if turbines and turbines.table is not None:
        yield "turbines.decimal turbines.units", "the table of turbines holds only names and dates"
        yield "turbines.time_stamps turbines.only_period", "its rows have no time of their own"
    if not keys.categories.subassemblies:
        yield "categories.unlisted", "no subassemblies are listed"
