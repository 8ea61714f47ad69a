"""The farm's availability and O&M cost."""

from collections.abc import Iterator

from uq.report.blocks import Block, Chapter
from uq.report.numbers import digits_for, estimate, percent, statistic, value
from uq.results.result import Result
from uq.sections.availability import figures, grids
from uq.sections.availability.sums import chance_of_loss, in_millions


def build(result: Result) -> Chapter:
    blocks: list[Block] = [grids.summary(result), figures.distributions(result)]
    if (split := result.tables.get("unknown_and_chance")) is not None and split["mc_error"].any():
        blocks.append(grids.unknown_and_chance(result))
    blocks += [figures.downtime(result), grids.downtime(result)]
    lost = result.tables.get("energy_lost_by_cause")
    if lost is not None and lost["mwh_mean"].iloc[1:].any():
        blocks.append(grids.lost_energy(result))
    if "availability_by_type" in result.tables:
        blocks.append(grids.types(result))
    if result.quantities["farm_cost_per_year"].mean > 0:
        blocks += [figures.costs(result), grids.costs(result)]
    if "losses_by_class" in result.tables:
        blocks += [grids.classes(result), figures.classes_by_year(result)]
    if "cash_flow" in result.tables:
        blocks.append(grids.money(result))
    if "net_present_value" in result.quantities:
        blocks.append(figures.value(result))
    blocks += [figures.periods(result), grids.tasks(result)]
    if "vessel_use" in result.tables:
        blocks.append(grids.vessels(result))
    if "crew_utilisation" in result.values:
        blocks.append(
            f"Technicians are out on work for {value(result, 'crew_utilisation', 'share')} of their shifts."
        )
    if "event_log" in result.tables:
        blocks.append(
            f"tables/event_log.csv lists the {len(result.tables['event_log']):,} events of the first life."
        )
    answer = [_availability(result), _cost(result), *_money(result)]
    answer += [_main_cause(result), _costliest(result), _backlog(result), _split(result)]
    answer = [sentence for sentence in answer if sentence]
    return Chapter("Availability and O&M cost", answer, blocks, key_figures=_key_figures(result))


def _key_figures(result: Result) -> dict[str, str]:
    quantities = result.quantities
    if "cash_flow" not in result.tables or not result.given["has_capital_cost"]:
        return {}
    found = {}
    if "net_present_value" in quantities:
        found["Net present value"] = in_millions(quantities["net_present_value"])
    if "levelised_cost" in quantities:
        found["Levelised cost of energy"] = estimate(quantities["levelised_cost"])
    return found


def _availability(result: Result) -> str:
    by_time = result.quantities["availability"]
    p90 = value(result, "p90:availability", "share", digits_for(by_time))
    text = f"The farm's availability is {estimate(by_time)} by time"
    if "energy_availability" in result.quantities:
        text += f" and {statistic(result.quantities['energy_availability'])} by energy"
    return f"{text}; nine lives in ten exceed {p90} by time (P90).{_rules(result)}"


def _rules(result: Result) -> str:
    if (loss := result.values.get(name := "availability_cost_of_realistic_rules")) is None:
        return ""
    if 100 * loss < 0.05:
        change = (
            "would cost it under 0.1 points" if 100 * loss > -0.05 else f"would add {-100 * loss:.1f} points"
        )
    else:
        error = 100 * result.value_errors[name]
        change = f"would cost it {100 * loss:.1f}{f' ± {error:.1f}' * (error >= 0.05)} points"
    return f" Realistic rules of work {change}."


def _costliest(result: Result) -> str:
    frame = result.tables.get("losses_by_class")
    if frame is None or len(frame) < 4:  # the last two rows are no classes
        return ""
    priced = "lost_revenue_mean" in frame
    total = frame["cost_mean"] + (frame["lost_revenue_mean"] if priced else 0)
    if total[:-2].max() <= 0:
        return ""
    worst, what = total[:-2].idxmax(), "O&M cost and lost revenue" if priced else "O&M cost"
    share = total[worst] / total.sum()
    return f'The costliest class is "{frame["class"][worst]}", with {share:.0%} of the {what}.'


def _cost(result: Result) -> str:
    quantities = result.quantities
    if quantities["farm_cost_per_year"].mean == 0:
        return ""
    if "cost_per_kwh" not in quantities:
        return f"O&M costs {estimate(quantities['farm_cost_per_year'])} a year."
    return f"O&M costs {estimate(quantities['cost_per_kwh'])}."


def _money(result: Result) -> Iterator[str]:
    quantities = result.quantities
    if "cash_flow" not in result.tables:
        return
    whole = result.given["has_capital_cost"]
    if "net_present_value" in quantities:
        worth = f"The net present value{'' if whole else ', without any capital cost,'} is"
        risk = chance_of_loss(result, "chance_of_loss")
        yield f"{worth} {in_millions(quantities['net_present_value'])}; {risk}."
    if "levelised_cost" in quantities:
        cost = "cost of energy" if whole else "cost, without any capital cost,"
        yield f"The levelised {cost} is {estimate(quantities['levelised_cost'])}."
    else:
        yield f"The present value of the O&M cost is {in_millions(quantities['present_om_cost'])}."


def _main_cause(result: Result) -> str:
    largest = result.tables["downtime_by_cause"].nlargest(1, "share").iloc[0]
    if largest["share"] == 0:
        return ""
    share = percent(largest["share"], largest["share_mc_error"], 2)
    return f'The largest cause of downtime is "{largest["cause"]}", at {share}.'


def _backlog(result: Result) -> str:
    quantities = result.quantities
    repairs = f"{quantities['repair_backlog'].p50:,.0f}"
    if not (result.tables["maintenance_tasks"]["kind"] == "servicing").any():
        return f"No servicing is scheduled; the median backlog of repairs at the end is {repairs}."
    done = quantities["servicing_done"]
    return (
        f"{percent(done.mean, done.mc_error['mean'])} of the servicing is done; the median backlog at "
        f"the end is {quantities['servicing_backlog'].p50:,.0f} for services and {repairs} for repairs."
    )


def _split(result: Result) -> str:
    name = "unknown_share:availability"
    if name not in result.values:
        return ""
    if result.values[name] == 0 == result.value_errors[name]:
        return "No input is uncertain, so all of the scatter is chance in failures and weather."
    if result.values[name] < 2 * result.value_errors[name]:
        return "Uncertain inputs add no detectable variance to availability: its scatter is chance."
    return (
        f"Uncertain inputs cause {value(result, name, 'share', 2)} of the variance of availability; "
        "the rest is chance in failures and weather."
    )
