"""Tables in text: finds the delimiter and the header."""

import io
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

from uq.errors import InputError
from uq.io import header as headers
from uq.io.channels import folded
from uq.io.dialects import DIALECTS, Dialect
from uq.io.options import ReadOptions
from uq.io.raw import RawTable
from uq.io.rows import read_rows
from uq.io.text import (
    LONGEST_LINE,
    Text,
    is_long,
    line_too_long,
    read_text,
    require_whole_last_number,
    text_blocks,
)

_SAMPLE_ROWS = 20


def open_text(
    path: Path, wanted: Sequence[str], options: ReadOptions, *, streamed: bool = False, fortran: bool = False
) -> RawTable:
    """With `streamed`, a long file comes in blocks. `fortran` text has points and numbers of one width."""

    def texts() -> Iterator[Text]:
        for text in text_blocks(path, options) if in_blocks else [read_text(path, options)]:
            if fortran:
                require_whole_last_number(text)
            yield text

    in_blocks = streamed and is_long(path)
    return _open(next(texts()), wanted, options.delimiter, fortran, texts if in_blocks else None)


def _open(
    text: Text,
    wanted: Sequence[str],
    delimiter: str | None,
    has_points: bool,
    texts: Callable[[], Iterator[Text]] | None,
) -> RawTable:
    """`wanted` are the names that tell the header from a title."""
    head = _head(text.data)
    lines = [line.decode(errors="replace") for line in head]
    names = set(map(folded, wanted))
    catman = _catman_header(lines)
    dialect, row = catman or _find_header(lines, names, delimiter)
    rows = [dialect.split(line) for line in lines[: len(lines) if catman else row + _SAMPLE_ROWS]]
    header = headers.header_at(rows, row, names)
    start = sum(len(line) + 1 for line in head[: header.first_data_row])
    first_rows = rows[header.first_data_row :]
    above = (rows[row : header.first_data_row], next(iter(first_rows), []))
    raw = RawTable(
        header.names,
        header.units,
        partial(read_rows, text.data, start, dialect, header, *above),
        {"encoding": text.encoding, "delimiter": dialect.name, "header": header.description},
        title="\n".join(lines[:row]),
        sample=list(islice(chain.from_iterable(first_rows), 400)),
        point_is_decimal=has_points or dialect.delimiter in ", " or len(header.names) == 1,
        guessed_encoding=text.guessed,
    )

    def blocks(texts: Callable[[], Iterator[Text]]) -> Iterator[RawTable]:
        yield raw
        for later in islice(texts(), 1, None):
            below = replace(header, first_data_row=later.lines_before)
            yield replace(raw, read=partial(read_rows, b"\n" + later.data, 1, dialect, below, *above))

    return raw if texts is None else replace(raw, blocks=partial(blocks, texts))


def _head(data: bytes) -> list[bytes]:
    lines = list(islice(io.BytesIO(data), headers.HEAD_ROWS))
    if max(map(len, lines)) > LONGEST_LINE:
        raise line_too_long()
    return [line.removesuffix(b"\n") for line in lines]


def _catman_header(lines: list[str]) -> tuple[Dialect, int] | None:
    """Its preamble gives the code of the delimiter, and the names follow the next empty row."""
    if not headers.is_catman(lines[0]):
        return None
    for at, line in enumerate(lines[:20]):
        for dialect in DIALECTS:
            if line.split() == ["SEPARATOR:", str(ord(dialect.delimiter))]:
                rows = (row + 1 for row in range(at, len(lines) - 1) if not lines[row].strip())
                return next(((dialect, row) for row in rows), None)
    return None


def _find_header(lines: list[str], wanted: set[str], delimiter: str | None) -> tuple[Dialect, int]:
    filled = [at for at, line in enumerate(lines) if line.strip(" \t,;|")]
    if not filled:
        raise InputError(f"the first {headers.HEAD_ROWS} rows are empty", "Remove the empty rows.")
    candidates = _likely_headers(lines, filled, wanted)
    body = [lines[at] for at in filled if not headers.is_comment(lines[at])][-7:] or lines
    dialects = [dialect for dialect in DIALECTS if delimiter in (None, dialect.delimiter)]
    ranked: list[tuple[tuple[int, ...], int, int]] = []
    for preference, dialect in enumerate(dialects):
        if preference and not any(dialect.delimiter in lines[at] for at in candidates):
            continue
        if dialect.field and ranked and max(ranked)[0][1:3] == (True, True) and max(ranked)[0][0]:
            break  # a plainer dialect fits already
        width = Counter(len(dialect.split(line)) for line in reversed(body)).most_common(1)[0][0]
        for at in candidates:
            cells = dialect.split(lines[at])
            found, fits, *rest, words = headers.likeness(cells, wanted, _fitted(cells, width, dialect, body))
            ranked.append(((found, fits, *rest, -preference, words, -at), preference, at))
    key, preference, row = max(ranked)
    if not any(key[:2]) and (numbers := _first_row_of_numbers(lines, filled, dialects)):
        return numbers
    return dialects[preference], row


def _fitted(cells: list[str], width: int, dialect: Dialect, body: list[str]) -> int:
    """The body's width, without the empty fields that trailing delimiters add to it."""
    if width > len(cells) >= max(headers.filled_width(dialect.split(line)) for line in body):
        return len(cells)
    return width


def _likely_headers(lines: list[str], filled: list[int], wanted: set[str]) -> list[int]:
    """Rows of words; first those that hold a wanted name. Most rows of numbers are passed over cheaply."""
    worded = [at for at in filled if at == filled[0] or not headers.is_value(lines[at].lstrip('"'))]
    words = {name.split()[0] for name in wanted if name}
    hits = {at: sum(word in lines[at].casefold() for word in words) for at in worded}
    best = sorted((at for at in worded if hits[at]), key=lambda at: -hits[at])[:8]
    return sorted({*best, *worded[: 1 if best else 60], *worded[-1:]})


def _first_row_of_numbers(
    lines: list[str], filled: list[int], dialects: list[Dialect]
) -> tuple[Dialect, int] | None:
    row = next((at for at in filled if not headers.is_comment(lines[at])), filled[0])
    for dialect in [dialect for dialect in dialects if dialect.delimiter in lines[row].strip()] or dialects:
        if all(headers.is_value(cell) for cell in dialect.split(lines[row]) if cell.strip()):
            return dialect, row
    return None
