"""What the instrumented turbines showed, and what the response takes for granted."""

from functools import partial

import numpy as np
import pandas as pd

from uq.arrays import ratio
from uq.engine.run import Run
from uq.sampling.statistics import interval_columns
from uq.sections.load_response.leader import transfer_of
from uq.sections.load_response.schema import LoadResponse
from uq.sections.load_response.state import Responses

SLIGHT = 0.01  # of the damage, or of the records
_SURPRISING = 3.0


def record_leaders(run: Run, keys: LoadResponse, state: Responses) -> None:
    if (leaders := state.leaders).empty:
        return
    run.out.table("response_leaders", leaders.assign(ratio=np.exp(leaders["log_ratio"])))
    transfer = run.out.given["transfer_cov"] = transfer_of(keys)
    if len(state.turbines) > 1:
        (partial(run.out.warn, "transfer-assumed") if keys.transfer_cov is None else run.out.assume)(
            f"Two turbines in the same conditions are taken to differ in DEL with a CoV of {transfer:.1%}"
            + (
                ". That is a default and no finding; state your own as load_response.transfer_cov."
                if keys.transfer_cov is None
                else ", as given."
            )
        )
    if (count := leaders["turbine"].nunique()) > 1:
        scatter = np.sqrt(2) * leaders.groupby("channel")["log_ratio"].std()
        run.out.value("transfer_cov_measured", scatter.max())
        if scatter.max() > transfer:
            run.out.warn(
                "leaders-differ",
                f"The {count} instrumented turbines differ in {scatter.idxmax()} with a CoV of "
                f"{scatter.max():.1%}, which is more than the transfer_cov of {transfer:.1%}.",
                size=float(ratio(scatter.max(), transfer, np.inf)),
            )
    if (days := leaders["days"].max()) < 300:
        run.out.warn(
            "leader-short",
            f"The loads were measured on {days} days. What other seasons do differently is not in the "
            "interval.",
        )
    if not state.bias:
        return
    names = [channel.name for channel in state.channels]
    before, after = (
        interval_columns(np.exp(own), f"{when}_")
        for own, when in zip(state.bias, ("before", "after"), strict=True)
    )
    run.out.table("response_bias", pd.DataFrame({"channel": names} | before | after))
    for name, draws in zip(names, state.bias[1].T, strict=True):
        run.out.quantity(f"response_bias:{name}", np.exp(draws), "", f"True DEL of {name} over the simulated")
    worst = leaders.iloc[leaders["surprise"].abs().argmax()]
    if abs(worst["surprise"]) > _SURPRISING:
        run.out.warn(
            "leader-far-off",
            f"The measured DEL of {worst['channel']} is {np.exp(worst['log_ratio']):.3g} times the "
            "simulated, which load_response.bias_cov all but rules out, and the update stops short of it. "
            "Check the units, n_eq and the gauges; if they are right, widen bias_cov.",
        )


def describe(run: Run, keys: LoadResponse, state: Responses) -> None:
    assume, simulated = run.out.assume, keys.simulations is not None
    run.out.facts["response_rows"] = "simulations" if simulated else "measured records"
    assume(
        "DELs are ranges at one cycle a second. ln DEL is fitted in several forms by ridge regression, "
        "and each draw takes one, by its error in ten-fold cross-validation. "
        "The m-th moment of the residuals keeps their damage. "
        f"The fit's error is that of resampling {'the runs' if simulated else 'blocks of days'}.",
        "Outside the fitted rows a DEL goes on from their edge, "
        "at most in proportion to any input and to the square of the wind. "
        "It stays level in an input that can be 0 or less, such as a yaw error.",
    )
    if simulated and keys.bias_cov:
        assume(
            "Before any measurement the simulated DELs are off by a factor with a CoV of "
            f"{keys.bias_cov:.0%}, one for each channel. It comes on top of reliability.load_factor, "
            "which measuring does not narrow."
        )
    elif simulated:
        assume("The simulations are taken to be unbiased, beyond what reliability.load_factor says.")
    if state.bias:
        assume("Measurements update one factor for each channel, over all states and winds together.")
    if keys.measured and not keys.measured.gauge_cov:
        assume(
            "The gauges are taken to be calibrated without error. "
            "load_response.measured.gauge_cov changes that."
        )
    for design in state.in_class:
        assume(
            "In the class's wind the response takes a shear of 0.2, a density of 1.225 kg/m3, "
            "the site's own values of its other inputs, and no bias."
        )
        if (share := max(design.extrapolated(at)[-1] for at in range(len(state.channels)))) > SLIGHT:
            run.out.warn(
                "class-extrapolated",
                f"Up to {share:.0%} of the damage under design.iec_class, and so of the strength, "
                "is extrapolated.",
                size=share,
            )
    if keys.site:
        assume("The rows of load_response.site are taken as the long term, without error.")
    if len(state.turbines) > 1:
        assume("The chapter on loads shows the turbine on which the first channel is highest.")
