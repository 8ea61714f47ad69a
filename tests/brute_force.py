"""Lives and checks by plain loops and plain Monte Carlo, from the manual's words. It uses no code of `uq`.

A world is a list of ten-minute rows: turbine, state, wind, sigma, and each channel's (range, count) pairs.
"""

import math
from statistics import NormalDist

import numpy as np

YEAR = 365.25 * 86400
EDGES = [0, 3, 11, 12, 25, math.inf]
DNV_D = {"dnv-d-air": [(3, 12.164), (5, 15.606)], "dnv-d-free": [(3, 11.687)]}


def lives(study, rows, scenario=None, size=40_000):
    """The draws of every turbine's and channel's life."""
    rng, known = np.random.default_rng(0), {}

    def draw(value):
        if not isinstance(value, dict):
            return value
        if id(value) not in known:
            known[id(value)] = sample(value, rng, size)
        return known[id(value)]

    found = {}
    for turbine in study.get("wakes", {}).get("layout") or sorted({row["turbine"] for row in rows}):
        own = [row for row in rows if row["turbine"] in (turbine, "")]
        for place, channel in enumerate(study["loads"]["channels"]):
            detail = channel.get("detail") or (study.get("detail") if place == 0 else None)
            model = study["reliability"] | channel.get("reliability", {})
            left = draw(model["miner_sum"]) * (10 ** (0.4 + 0.2 * rng.normal(size=size)) if detail else 1)
            life, starts = np.full(size, np.inf), changes(study, detail)
            for start, end in zip(starts, [*starts[1:], 1e12], strict=True):
                keys = keys_at(study, scenario, start)
                factor = draw(model["load_factor"]) * draw(keys["load_ratio"]) * draw(keys["now_ratio"])
                yearly = 0.0
                for size_, count in cycles_of_a_year(study, own, turbine, channel["name"], keys, draw):
                    yearly = yearly + count / endured(study, channel, detail, start, factor * size_)
                ends_here = (left > 0) & (left <= yearly * (end - start))
                life = np.where(ends_here, start + left / yearly, life)
                left = left - yearly * (end - start)
            found[turbine, channel["name"]] = life
    return found


def miner_sums(study, rows, scenario=None, size=4000):
    """Every turbine's and channel's design check, at the end of the design life."""
    rng, found, end = np.random.default_rng(0), {}, study["design"]["life_years"]

    def draw(value):
        return sample(value, rng, size) if isinstance(value, dict) else value

    for turbine in study.get("wakes", {}).get("layout") or sorted({row["turbine"] for row in rows}):
        own = [row for row in rows if row["turbine"] in (turbine, "")]
        for place, channel in enumerate(study["loads"]["channels"]):
            detail = channel.get("detail") or (study.get("detail") if place == 0 else None)
            total, starts = 0.0, changes(study, detail)
            for start, stop in zip(starts, [*starts[1:], end], strict=True):
                keys = keys_at(study, scenario, start)
                ratios = (keys["load_ratio"], keys["now_ratio"])
                ratio = math.prod(own["mean"] if isinstance(own, dict) else own for own in ratios)
                factor = study["margins"]["partial_factor"] * ratio
                cycles = cycles_of_a_year(study, own, turbine, channel["name"], keys, draw)
                yearly = sum(
                    n / endured(study, channel, detail, start, factor * size_) for size_, n in cycles
                )
                m = channel["wohler_exponent"]  # the check takes the mean load, not the mean damage
                total += (stop - start) * np.mean(yearly ** (1 / m)) ** m
            found[turbine, channel["name"]] = total
    return found


def least_annual_beta(life, now, end):
    """Of the years from now until the end, each given survival until it."""
    worst = max(np.mean(life[life > year] <= year + 1) for year in range(now, end))
    return -NormalDist().inv_cdf(worst) if worst else math.inf


def sample(value, rng, size):
    if value["dist"] == "uniform":
        return rng.uniform(value["low"], value["high"], size)
    if value["dist"] == "weibull":
        return value["scale"] * rng.weibull(value["shape"], size)
    variance = math.log(1 + value["cov"] ** 2)
    return value["mean"] * rng.lognormal(-variance / 2, math.sqrt(variance), size)


def changes(study, detail):
    periods = [period["from_age"] for period in study.get("history", {}).get("periods", [])]
    now = study.get("life_extension", {}).get("age_years", 0)
    return sorted({0, now, *periods, (detail or {}).get("change_age_years", 0)})


def keys_at(study, scenario, age):
    extension = study.get("life_extension", {})
    ahead = age >= extension.get("age_years", 0)
    keys = {"load_ratio": 1, "derating": ahead, "mean_wind": study.get("site", {}).get("mean_wind_speed")}
    keys |= study["loads"].get("operation", {})
    keys["now_ratio"] = extension.get("future_load_ratio" if ahead else "past_load_ratio", 1)
    begun = [period for period in study.get("history", {}).get("periods", []) if period["from_age"] <= age]
    keys |= begun[-1] if begun else {}
    if scenario and ahead:
        keys |= scenario
        keys["mean_wind"] = scenario.get("set", {}).get("site.mean_wind_speed", keys["mean_wind"])
    return keys


def endured(study, channel, detail, age, load_range):
    if detail is None:
        cycles = study["design"]["life_years"] * YEAR
        return cycles * (channel["design_del_1hz"] / load_range) ** channel["wohler_exponent"]
    curve = detail["later_curve"] if age >= detail.get("change_age_years", math.inf) else detail["curve"]
    stress = load_range / 1000 / detail["section_modulus_m3"]
    return np.max([10**log_a / stress**m for m, log_a in DNV_D[curve["model"]]], axis=0)


def wind_bin(wind):
    return sum(wind >= edge for edge in EDGES) - 1


def time_shares(study, rows, keys, draw):
    """By state and wind bin."""
    simulated, mean, time = "files" in study["loads"], draw(keys["mean_wind"]), {}
    for index in range(len(EDGES) - 1):
        here = [row["state"] for row in rows if wind_bin(row["wind"]) == index]
        of_bin = len(here) / len(rows)
        if mean is not None:
            low, high = (np.exp(-math.pi / 4 * (edge / mean) ** 2) for edge in EDGES[index : index + 2])
            of_bin = low - high
        if simulated:
            here = ["operating" if 3 <= EDGES[index] < 25 else "standstill"]
        for state in ("operating", "standstill", "event"):
            time[state, index] = of_bin * here.count(state) / len(here)
    windy = range(1, len(EDGES) - 2)

    def total(state):
        return sum(time[state, index] for index in range(len(EDGES) - 1))

    def from_production(share, state):
        part = share / total("operating")
        for index in windy:
            moved = part * time["operating", index]
            time["operating", index] = time["operating", index] - moved
            time[state, index] = time[state, index] + moved

    if shares := keys.get("shares"):  # these studies only ever lower the share of production
        for state, lacking in [
            (state, shares[state] - total(state)) for state in shares if state != "operating"
        ]:
            from_production(lacking, state)
    if regime := keys.get("regime"):
        events = 2 * regime["curtailed_share"] * 10 / regime["set_point_minutes"]
        from_production(events, "event")
        from_production(regime["curtailed_share"] - events / 2, "standstill")
    from_production(draw(keys.get("downtime_share", 0)) * total("operating"), "standstill")
    from_production(2 * draw(keys.get("stops_per_year", 0)) * 600 / YEAR, "event")
    return time


def turbulences(study, turbine, wind, threshold):
    """(probability, sigma, sigma behind derated neighbours) in the free wind and in a wake."""
    wakes, mean = study["wakes"], 0.14 * (0.75 * wind + 3.8)
    width = math.sqrt(math.log(1 + (0.14 * 1.4 / mean) ** 2))
    distance, waked = wakes.get("spacing_diameters"), 0.48
    if "layout" in wakes:  # a row, of which the middle one has two neighbours
        distance, waked = 3, 0.12 if turbine == "B" else 0.06
    for share, thrust in ((1 - waked, 0), (waked, min(7 / wind, 1))):
        full, weak = (
            wind / (1.5 + 0.8 * distance / math.sqrt(ct)) if ct else 0
            for ct in (thrust, thrust * wakes["derated_thrust_factor"])
        )
        steps = 24 if threshold is None else 120
        for step in range(steps):
            low, high = (-4 + 9.5 * (step + side) / steps for side in (0, 1))
            middle = (low + high) / 2
            free = mean * math.exp(width * middle - width**2 / 2)
            calmer = weak if threshold is not None and free >= threshold * wind else full
            yield (
                share * NormalDist().pdf(middle) * (high - low),
                math.hypot(free, full),
                math.hypot(free, calmer),
            )


def cycles_of_a_year(study, rows, turbine, channel, keys, draw):
    derating = study.get("derating") if keys["derating"] else None
    for (state, index), share in time_shares(study, rows, keys, draw).items():
        here = [row for row in rows if row["state"] == state and wind_bin(row["wind"]) == index]
        policy = derating if state == "operating" and EDGES[index] == 11 else None
        threshold = policy["turbulence_threshold"] if policy else None
        if state == "operating" and here and "wakes" in study:  # ranges go in proportion to sigma
            row = here[0]
            cases = [(row, *found) for found in turbulences(study, turbine, row["wind"], threshold)]
        else:
            cases = [(row, 1 / len(here), row["sigma"], row["sigma"]) for row in here]
        for row, chance, sigma, calmer in cases:
            stretch = sigma / row["sigma"]
            if policy and sigma >= threshold * row["wind"]:
                stretch = calmer / row["sigma"] * policy["del_ratios"][channel]
            for size, count in row["cycles"][channel]:
                yield size * stretch, count * chance * share * YEAR / 600
    for event in study["loads"].get("events", []):
        yield EVENT_RANGES[channel], 2 * draw(keys.get("events", {}).get(event["name"], event["per_year"]))


EVENT_RANGES = {"tower": 60_000.0, "blade": 9_000.0}  # each event has two such cycles
