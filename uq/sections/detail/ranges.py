"""Where a detail's stress ranges come from."""

from uq.errors import InputError
from uq.io.units import conversion_factor, kind_of
from uq.sections.detail.schema import Detail


def to_stress(detail: Detail, unit: str, unit_key: str, key: str = "detail") -> float:
    """The factor to MPa, or to MN m, which a section modulus in m3 turns into MPa."""
    kind, has_modulus = kind_of(unit), detail.section_modulus_m3 is not None
    if kind not in ("moment", "stress"):
        cause = f"the ranges are in {unit!r}" if unit else "the unit of the ranges is not known"
        remedy = 'Declare it, as in "kN m".'
        raise InputError(f"{cause}, and a detail needs a moment or a stress", remedy, at=unit_key)
    if has_modulus != (kind == "moment"):
        remedy = "Leave it out." if has_modulus else "Give it, to turn them into stress."
        raise InputError(f"the ranges are a {kind}, in {unit}", remedy, at=f"{key}.section_modulus_m3")
    return conversion_factor(unit, "MN m" if has_modulus else "MPa")
