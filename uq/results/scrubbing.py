"""Takes the author's folders out of a result."""

import html
import json
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from uq.results.result import Result

_TEXTS = ("title", "warnings", "alerts", "assumptions", "facts", "given", "provenance")


_START = r"(?:[A-Za-z]:[/\\]+|[/\\]{2,4}(?=\w)|~[/\\]+|(?:\.\.[/\\]+)+|/(?=[^\s/\\]+/))"
_WORD = r"""[^\s/\\"'<>|,;()]+"""
# In prose a folder's name may hold a few spaces, but not after what looks like a file's name.
_FOLDER = rf"(?:(?!{_WORD}\.\w{{1,4}}\s){_WORD}(?: {_WORD}){{0,3}}[/\\]+)"
_IN_PROSE = re.compile(rf"(?<![\w./\\+~<:…)-]){_START}{_FOLDER}*")
_WHOLE = re.compile(rf"""(?:^|(?<=["']))({_START}[^"'\n]*[/\\])(?=[^"'/\\]*(?:["']|$))""")
_OWN = re.compile(r"(\.\./)+($|elsewhere-\d+/|inputs/)")
HIDDEN = "…/"


def stray_folders(result: Result, kept: Collection[str]) -> dict[str, str]:
    """Return the folders that a result still names, each with what hides it.

    They stand in its notes, or in keys that were overridden. `kept` are the texts that the study needs.
    """
    found: set[str] = set()
    for key in _TEXTS:
        for text in _every_text(getattr(result, key)):
            found |= {*_IN_PROSE.findall(text), *_WHOLE.findall(text)}
    return {
        folder: HIDDEN
        for folder in found
        if folder.strip("./\\~")
        and not _OWN.match(folder)
        and not any(own.startswith(folder) for own in kept)
    }


def _every_text(node: Any) -> Iterator[str]:
    if isinstance(node, dict | list):
        for child in [*node, *node.values()] if isinstance(node, dict) else node:
            yield from _every_text(child)
    elif isinstance(node, str):
        yield node


class Scrubber:
    """`whole` maps paths as the study writes them. `folders` maps the start of any other path in a text.

    >>> Scrubber({}, {"/home/ann/runs/": "../elsewhere-1/"}).text("/home/ann/runs/a.out is short")
    '../elsewhere-1/a.out is short'
    """

    def __init__(self, whole: Mapping[str, str], folders: Mapping[str, str]) -> None:
        self._whole = dict(whole)
        self._plain = {
            old.replace("/", mark): new for old, new in folders.items() for mark in ("/", "\\", "\\\\")
        }
        self._plain |= self._whole
        self._in_html = {
            _as_in_a_page(spelt): _as_in_a_page(new)
            for old, new in self._plain.items()
            for spelt in (old, json.dumps(old, ensure_ascii=False)[1:-1])
        }

    def text(self, text: str) -> str:
        return self._whole.get(text) or _replaced(text, self._plain)

    def page(self, report: str) -> str:
        return _replaced(report, self._in_html)

    def result(self, result: Result) -> Result:
        tables = {name: self._frame(frame) for name, frame in result.tables.items()}
        return replace(result, tables=tables, **{key: self._tree(getattr(result, key)) for key in _TEXTS})

    def _tree(self, node: Any) -> Any:
        if isinstance(node, dict):
            return {self._tree(key): self._tree(value) for key, value in node.items()}
        if isinstance(node, list):
            return list(map(self._tree, node))
        return self.text(node) if isinstance(node, str) else node

    def _frame(self, frame: pd.DataFrame) -> pd.DataFrame:
        frame = frame.copy()
        for name in frame.select_dtypes(exclude=["number", "bool", "datetime", "datetimetz"]):
            texts = {cell: self.text(cell) for cell in frame[name].unique() if isinstance(cell, str)}
            if changed := {old: new for old, new in texts.items() if old != new}:
                frame[name] = frame[name].astype(object).replace(changed)
        return frame


def _as_in_a_page(text: str) -> str:
    return html.escape(text).replace("&quot;", "&#34;").replace("&#x27;", "&#39;")


def _replaced(text: str, pairs: dict[str, str]) -> str:
    present = sorted((old for old in pairs if old in text), key=len, reverse=True)
    if not present:
        return text
    # Only at the start of a path, which also spares the figures' base64.
    pattern = rf"(?<![\w./\\+~<-])(?:{'|'.join(map(re.escape, present))})"
    return re.sub(pattern, lambda found: pairs[found[0]], text)
