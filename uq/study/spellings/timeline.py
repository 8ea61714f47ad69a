"""The other ways to say the present age and the planned end become those of `[life_extension]`."""

from numbers import Real

from uq.errors import InputError
from uq.life.timeline import OLDEST_YEARS, require_number
from uq.study.spellings.translation import Translation, value_at


def translate_ages(translation: Translation) -> None:
    study = translation.study
    if (age := translation.take("crack.age_years")) is not None:
        require_number(age, "crack.age_years", 0, OLDEST_YEARS)
        present = translation.table("life_extension").setdefault("age_years", age)
        if present is age:
            translation.names.moved["life_extension.age_years"] = "crack.age_years"
        elif isinstance(present, Real) and age > present:
            cause = f"the welds have stood until age {age:g}, but the structure is {present:g} years old"
            raise InputError(cause, "Give the age once, as life_extension.age_years.", at="crack.age_years")
        elif age != present:
            translation.ignore("crack.age_years", "the structure has stood until life_extension.age_years")
    years, present = value_at(study, "running_on.years"), value_at(study, "life_extension.age_years")
    if isinstance(years, Real) and isinstance(present, Real) and not isinstance(years, bool):
        end = float(present) + float(years)
        if (
            0 < float(years) <= 100
            and 1 <= end <= OLDEST_YEARS
            and study["life_extension"].get("end_age_years") in (None, end)
        ):
            study["life_extension"]["end_age_years"] = end
            translation.take("running_on.years")
