"""A partial factor that was given as one product becomes the load factor."""

from uq.errors import InputError
from uq.study.spellings.translation import Translation, value_at

_PARTS = ("load_factor", "material_factor")


def translate_partial_factors(translation: Translation) -> None:
    product, by_channel = (
        translation.take(f"margins.{key}") for key in ("partial_factor", "partial_factors")
    )
    if product is not None:
        margins = translation.table("margins")
        for key in (key for key in _PARTS if key in margins):
            cause = f"this is the product of all partial factors, so it excludes {key}"
            raise InputError(cause, "Keep load_factor and material_factor only.", at="margins.partial_factor")
        margins["load_factor"] = product
        translation.names.moved["margins.load_factor"] = "margins.partial_factor"
    if by_channel is None:
        return
    listed = translation.table("margins").setdefault("channels", [])
    if not (isinstance(by_channel, dict) and isinstance(listed, list)):
        raise InputError("this is no table", "Give a factor for each channel.", at="margins.partial_factors")
    for name, factor in by_channel.items():
        if any(value_at(one, "name") == name for one in listed):
            cause = f"margins.channels gives the factors of {name!r} too"
            raise InputError(cause, "Keep only those.", at="margins.partial_factors")
        listed.append({"name": name, "load_factor": factor, "material_factor": 1.0})
        translation.names.moved[f"margins.channels.{name}.load_factor"] = f"margins.partial_factors.{name}"
        translation.names.tables[f"margins.channels.{name}"] = "margins.partial_factors"
