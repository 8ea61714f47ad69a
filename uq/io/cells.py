"""Turns a column's cells into numbers or labels."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from uq.errors import InputError
from uq.io.options import ReadOptions
from uq.io.raw import Cells, NeedsWhole, RawTable, to_mask

_MISSING_LABELS = ("", "-", "--", "---", "–", "—", "?", "na", "n/a", "nan", "null", "<na>", "#n/a", "#nv")  # noqa: RUF001
_MISSING_VALUES = (
    *_MISSING_LABELS,
    *("none", "nil", "nat", "missing", "n.a.", "n.a", "-nan", ".", "\\n", "(null)", "(blank)", "mm"),
    *("#na", "#value!", "#div/0!", "#num!", "#ref!", "#null!", "1.#qnan", "1.#ind", "-1.#ind"),
)
_SPACERS = " \u00a0\u202f\u2009'\u2019"
_EXPONENT = r"([eE][-+]?\d+)?"
_EITHER_WAY = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"


def _number_pattern(decimal: str) -> str:
    spacer = f"[{',' if decimal == '.' else '.'}{_SPACERS}]"
    whole = rf"(\d+|[1-9]\d{{0,2}}({spacer}\d{{3}})+)"
    return rf"^[-+]?(({whole}([{decimal}]\d*)?|[{decimal}]\d+){_EXPONENT}|(?i:inf|infinity))$"


_NUMBER = {mark: _number_pattern(mark) for mark in ".,"}
_COMPILED = {mark: re.compile(pattern) for mark, pattern in _NUMBER.items()}


def without_missing(
    cells: Cells, options: ReadOptions, marks: Sequence[str] = _MISSING_VALUES
) -> pa.ChunkedArray:
    """The trimmed text, with null for each missing mark."""
    declared = [mark.strip().lower() if isinstance(mark, str) else f"{mark:.15g}" for mark in options.missing]
    trimmed = pc.utf8_trim_whitespace(cells.values.cast(pa.string()))
    absent = pc.is_in(pc.utf8_lower(trimmed), pa.array([*marks, *declared]))
    return pc.if_else(absent, pa.scalar(None, pa.string()), trimmed)


def decimal_mark(raw: RawTable, columns: Sequence[Cells], options: ReadOptions) -> str:
    """The mark under which more cells are numbers. The first rows nearly always settle it."""
    if options.decimal:
        return options.decimal
    texts = [cells for cells in columns if cells.is_text]
    first = [cell for cells in texts for cell in cells.values[:20].to_pylist() if cell]
    if mark := _mark_shown_by(first):
        return mark
    trimmed = [pc.utf8_trim_whitespace(cells.values) for cells in texts]
    votes = {
        mark: sum(to_mask(pc.match_substring_regex(values, pattern)).sum() for values in trimmed)
        for mark, pattern in _NUMBER.items()
    }
    if votes["."] != votes[","]:
        return max(votes, key=lambda mark: votes[mark])
    unsure = [to_mask(pc.match_substring_regex(values, _EITHER_WAY)) for values in trimmed]
    pointed = any(to_mask(pc.match_substring(values, ".")).any() for values in trimmed)
    if raw.point_is_decimal and pointed:
        return "."
    if mark := _mark_shown_by(raw.sample):
        return mark
    for cells, flags in zip(texts, unsure, strict=True):
        if flags.any():
            remedy = (
                f"Give the decimal mark: {options.spelt('decimal', '.')} or {options.spelt('decimal', ',')}."
            )
            raise cells.error(
                int(flags.argmax()), "is ambiguous: it may hold decimals or thousands", remedy, NeedsWhole
            )
    return "."


def surely_has_points(raw: RawTable, options: ReadOptions) -> bool:
    """True if a column in which every cell is a plain number with a decimal point means just that."""
    if options.decimal:
        return options.decimal == "."
    return raw.point_is_decimal or _mark_shown_by(raw.sample[:100]) == "."


def _mark_shown_by(cells: Sequence[str]) -> str | None:
    point, comma = (sum(1 for cell in cells if _COMPILED[mark].match(cell.strip())) for mark in ".,")
    return None if point == comma else "." if point > comma else ","


def to_numbers(cells: Cells, decimal: str, options: ReadOptions) -> NDArray[np.float64]:
    """NaN where a value is missing. Text that is no missing mark is refused."""
    values = _parse_numbers(cells, decimal, options) if cells.is_text else _cast_numbers(cells)
    return without_marked(_as_floats(values), options)


def without_marked(numbers: NDArray[np.float64], options: ReadOptions) -> NDArray[np.float64]:
    """NaN for each declared mark. One such as -999.9 may have been stored in single precision."""
    marks = [number for mark in options.missing if (number := _as_float(mark)) is not None]
    if not marks:
        return numbers
    with np.errstate(over="ignore"):
        return np.where(np.isin(numbers, [*marks, *np.array(marks, np.float32).tolist()]), np.nan, numbers)


def _as_float(mark: str | float) -> float | None:
    with suppress(ValueError):
        return float(mark)
    return None


def _cast_numbers(cells: Cells) -> pa.ChunkedArray:
    try:
        return pc.cast(cells.values, pa.float64(), safe=False)
    except pa.ArrowException:
        raise InputError(
            f"column {cells.name!r} holds {cells.values.type}, not numbers", "Name another."
        ) from None


def _parse_numbers(cells: Cells, decimal: str, options: ReadOptions) -> pa.ChunkedArray:
    if decimal == ".":
        padded = any(cell and cell != cell.strip() for cell in cells.values[:5].to_pylist())
        with suppress(pa.ArrowInvalid):
            return (pc.ascii_trim_whitespace(cells.values) if padded else cells.values).cast(pa.float64())
    text = pc.replace_substring(without_missing(cells, options), "\u2212", "-")
    text = pc.replace_substring_regex(text, r"(\d)[dD]([-+]\d)", r"\1e\2")  # Fortran's exponent
    text = pc.replace_substring_regex(
        text, r"^([-+]?\d?\.\d+)([-+]\d{3})$", r"\1e\2"
    )  # a long one drops its E
    bad = to_mask(pc.invert(pc.match_substring_regex(text, _NUMBER[decimal])))
    if bad.any():
        raise _not_a_number(cells, int(bad.argmax()), decimal, options)
    text = pc.replace_substring_regex(text, f"[{',' if decimal == '.' else '.'}{_SPACERS}]", "")
    return pc.replace_substring(text, ",", ".").cast(pa.float64())


def _not_a_number(cells: Cells, position: int, decimal: str, options: ReadOptions) -> InputError:
    content, other = cells.values[position].as_py().strip(), "," if decimal == "." else "."
    if _COMPILED[other].match(content):
        remedy = f"Use one decimal mark throughout; {options.spelt('decimal', other)} sets it."
        return cells.error(position, f"is not a number with the decimal mark {decimal!r}", remedy)
    remedy = f"Correct it, or if it marks a missing value, say so: {options.spelt('missing', content[:200])}."
    return cells.error(position, "is not a number", remedy)


def to_labels(cells: Cells, options: ReadOptions) -> tuple[NDArray[np.intp], list[str]]:
    """The sorted labels, and each cell's place among them: -1 where it is missing."""
    try:
        encoded = pc.dictionary_encode(cells.values).combine_chunks()
        distinct = Cells(cells.name, pa.chunked_array([encoded.dictionary]), cells.rows)
        texts = without_missing(distinct, options, _MISSING_LABELS).to_pylist()
    except pa.ArrowException:
        raise InputError(
            f"column {cells.name!r} holds {cells.values.type}, not text", "Name another."
        ) from None
    cleaned = [None if text is None else plain_label(text) for text in texts]
    labels = sorted({text for text in cleaned if text is not None})
    places = {label: place for place, label in enumerate(labels)}
    smallest = np.min_scalar_type(-len(labels) - 2)  # small integers sort and move fastest
    codes = np.array([*(-1 if text is None else places[text] for text in cleaned), -1], dtype=smallest)
    return codes.take(np.asarray(pc.fill_null(encoded.indices.cast(pa.int32()), -1))), labels


def plain_label(text: str) -> str:
    """Undoes what exports do to labels: turbine 1 becomes 1.0, and a formula gets an apostrophe."""
    return re.sub(
        r"""(?:^|(?<=;))'(?=[ "]*[-=+@])|^(\d+)\.0$""",
        r"\1",
        unicodedata.normalize("NFC", " ".join(text.split())),
    )


def _as_floats(values: pa.Array | pa.ChunkedArray) -> NDArray[np.float64]:
    """Arrow's own conversion imports pandas, which takes longer than all the rest of a short file."""
    chunks = values.chunks if isinstance(values, pa.ChunkedArray) else [values]
    if values.null_count or not len(values) or not pa.types.is_float64(values.type):
        return np.asarray(values.to_numpy(), dtype=np.float64)
    parts = [
        np.frombuffer(memoryview(one.buffers()[1]).toreadonly(), np.float64, len(one), 8 * one.offset)
        for one in chunks
        if len(one)
    ]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)
