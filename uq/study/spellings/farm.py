"""The layout of `[wakes]` becomes that of the one farm."""

from uq.errors import InputError
from uq.study.spellings.translation import Translation, value_at


def translate_layout(translation: Translation) -> None:
    study = translation.study
    layout, shares = translation.take("wakes.layout"), translation.take("wakes.direction_shares")
    if layout is not None:
        if any(value_at(study, f"farm.{key}") is not None for key in ("file", "table", "positions")):
            raise InputError("the farm's own layout gives the wakes", "Remove it.", at="wakes.layout")
        for key in ("spacing_diameters", "distances_diameters"):
            if study["wakes"].get(key) is not None:
                raise InputError(
                    f"{key} and layout exclude each other", "Give exactly one of them.", at="wakes"
                )
        translation.table("farm")["positions"] = layout
        translation.names.moved["farm.positions"] = "wakes.layout"
    if shares is None:
        return
    if study.get("farm") is None:
        raise InputError(
            "this applies only to a layout", "Give layout, or remove it.", at="wakes.direction_shares"
        )
    is_numbers = isinstance(shares, list) and all(isinstance(share, int | float) for share in shares)
    if is_numbers and abs(sum(shares) - 1) > 0.005:
        raise InputError(
            f"the shares sum to {sum(shares):g}", "Make them sum to 1.", at="wakes.direction_shares"
        )
    translation.table("farm")["direction_shares"] = shares
    translation.names.moved["farm.direction_shares"] = "wakes.direction_shares"
