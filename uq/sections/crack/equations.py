"""The equations that the report lists."""

from collections.abc import Iterator

from uq.report.blocks import Equation
from uq.results.result import Result


def that_ran(result: Result) -> Iterator[Equation]:
    given = result.given["crack"]
    law = "min(C K^m, C_2 K^(m₂))" if given["two_slopes"] else "C K^m"
    shape = (
        "Y is that of Newman and Raju's surface crack times the weld toe's Mk; the length grows likewise."
        if given["weld_toe"]
        else "Y is the geometry factor."
    )
    yield Equation(
        "Crack growth, after Paris",
        f"da/dn = {law},   K = Y S √(π a),   g(t) = a_critical − a(t)",
        f"a is the depth and S the stress range. A cycle with K below the threshold does nothing. {shape}",
    )
    if given.get("fracture"):
        yield Equation(
            "Failure assessment diagram",
            "(K + K_res) / K_mat + ρ ≤ (1 − 0.14 L_r^2) (0.3 + 0.7 exp(−0.65 L_r^6)),   L_r ≤ (σ_y + σ_u) "
            "/ (2 σ_y)",
            "K is that of the year's largest stress, K_res that of the residual stress and K_mat the "
            "toughness. L_r is the reference stress over the yield strength σ_y, σ_u is the tensile "
            "strength, and ρ allows for the plasticity of both stresses together.",
        )
    yield Equation(
        "Updating on inspections",
        "P(t) = E[1(g(t) ≤ 0) Π L] / E[Π L]",
        "L is 0 for a weld that would have failed by now. Otherwise it is 1 − PoD(a) if nothing was found, "
        "and PoD(a) if a crack was, times the normal density of any measured depth about a.",
    )
    if "crack_inspections" in result.tables or "inspection_plans" in result.tables:
        yield Equation(
            "Probability of detection",
            "PoD(a) = 1 − exp(−a / mean),   or   1 − 1 / (1 + (a / x_0)^b)",
            "Each inspection and method has the curve that the study gives it.",
        )
    if given.get("miss_correlation"):
        yield Equation(
            "Correlated misses",
            "P(miss | a, h) = Φ((Φ^(−1)(1 − PoD(a)) + √r h) / √(1 − r))",
            "h is a standard normal variable that a flaw keeps for all its inspections, and r their "
            "correlation.",
        )
