"""The site's wind."""

from functools import partial

from uq.report.blocks import Chapter, Chart, Grid, grid
from uq.report.numbers import estimate, number, percent
from uq.results.result import Result
from uq.sections.site import figures


def build(result: Result) -> Chapter | None:
    if "weibull_scale" not in result.quantities:  # it gives only the turbulence of a farm
        return None
    section = Chapter("Site wind", _answer(result))
    tables = result.tables
    if "site_wind" in tables:
        band = ", with its 90% band" if result.quantities["weibull_scale"].std else ""
        caption = f"The distribution of ten-minute mean wind at hub height{band}."
        section.blocks.append(Chart(caption, partial(figures.density, tables["site_wind"]), 2.2))
    if "site_contours" in tables:
        section.blocks.append(Chart(_contour_caption(result), partial(figures.contours, result), 4.2))
    if "site_wind_histogram" in tables:
        section.blocks.extend(_wind_fit(result))
    if "site_turbulence_bins" in tables:
        caption = (
            f"The {result.facts['turbulence_distribution']} model of turbulence (lines) against the "
            "records (dots), at their own height. On the right, a perfect model follows the diagonal."
        )
        section.blocks.append(Chart(caption, partial(figures.turbulence_fit, result)))
    if "site_sectors" in tables:
        caption = "Where the wind comes from, as a share of the time outside calms, with 90% intervals."
        section.blocks.extend(
            [Chart(caption, partial(figures.rose, tables["site_sectors"])), _sectors(result)]
        )
    return section


def _answer(result: Result) -> list[str]:
    found = result.quantities
    fitted = (
        f"Fitted to {result.values['site_records']:,.0f} records, the" if "calm_share" in found else "The"
    )
    answer = [
        f"{fitted} mean wind at hub height is {estimate(found['mean_wind_speed'])}, "
        f"with a Weibull shape of {estimate(found['weibull_shape'])}."
    ]
    if "annual_energy_mwh" in found:
        answer.append(
            f"One turbine's gross energy is {estimate(found['annual_energy_mwh'], fixed_digits=4)} a year."
        )
    if "turbulence_intensity" in found:
        answer.append(
            f"At 15 m/s, the 90% value of turbulence intensity is {estimate(found['turbulence_intensity'])}."
        )
    if "site_contours" in result.tables:
        contours = result.tables["site_contours"]
        longest = contours.loc[contours["return_period_years"].idxmax()]
        name = longest["contour"]
        answer.append(
            f"The {figures.contour_title(longest)} "
            f"contour reaches {estimate(found[f'contour_wind_speed:{name}'])}. In operation its "
            f"turbulence is up to {estimate(found[f'contour_over_extreme_turbulence:{name}'])} times the "
            f"IEC extreme turbulence for a reference intensity of {result.values['reference_intensity']:.3g}."
        )
    return answer


def _contour_caption(result: Result) -> str:
    records = (
        " Grey marks are the records, darker where they are dense." if "site_scatter" in result.tables else ""
    )
    return (
        "Environmental contours at hub height; "
        f"shading is the 90% band of an uncertain site.{records} The IEC lines are for a reference intensity "
        f"of {result.values['reference_intensity']:.3g} and this site's mean wind. The inverse Rosenblatt "
        f"transform of OpenTURNS gives the same contours within {result.values['contour_check']:.0e} m/s."
    )


def _wind_fit(result: Result) -> list[str | Chart]:
    values = result.values
    text = (
        f"At the height of the records, the mean wind is {number(values['measured_mean_wind_speed'])} m/s, "
        f"and maximum likelihood gives a Weibull scale of {number(values['fitted_weibull_scale'], digits=4)} "
        f"m/s and a shape of {number(values['fitted_weibull_shape'], digits=4)}. The fitted and the "
        f"measured distribution differ by at most {percent(values['site_cdf_gap'], digits=2)} of the time."
    )
    caption = "The fitted wind against the records. On the right, a perfect fit follows the diagonal."
    return [text, Chart(caption, partial(figures.wind_fit, result))]


def _sectors(result: Result) -> Grid:
    table = result.tables["site_sectors"]
    columns = {
        "From (degrees)": lambda row: f"{row['direction']:.4g}",
        "Records": "records",
        "Share": lambda row: percent(row["share"], digits=2),
        "Mean wind (m/s)": "mean_wind_speed",
        "Weibull scale (m/s)": "weibull_scale",
        "Weibull shape": "weibull_shape",
    }
    if table["mean_intensity"].notna().any():
        columns["Mean intensity above 5 m/s (%)"] = lambda row: number(100 * row["mean_intensity"])
    return grid("Direction sectors, at the height of the records.", table, columns)  # type: ignore[arg-type]
