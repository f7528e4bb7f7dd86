"""Kinds of value in a document. Each reads one as people write it, and gives its JSON Schema.

They stand in for a validation library, whose import alone would take longer than an assessment.
"""

import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, Protocol

from pcflight.epoch import as_epoch
from pcflight.errors import InputError, quoted
from pcflight.formats.file_limits import MAX_NAME_CHARACTERS
from pcflight.formats.text import PLAIN_SIGNS, parse_number

Schema = dict[str, Any]

_MIN_SIMILARITY = 0.6  # of a suggested spelling; difflib's own default
_MAX_COMPARED = 100  # characters of a misspelt word, since comparing takes quadratic time
_MAX_CATALOGUE_NUMBER = 1e18  # a whole number up to this may stand for a name
_MAX_SHOWN_INTEGER = 1e30  # a longer one would fill the error message


class Kind(Protocol):
    def read(self, value: Any, field: str) -> Any: ...
    def schema(self) -> Schema: ...


class Number:
    """A finite number within limits, possibly in quotes."""

    def __init__(self, low: float, high: float, *, whole: bool = False) -> None:
        self.low, self.high, self.whole = low, high, whole

    def read(self, value: Any, field: str) -> float:
        if isinstance(value, str):
            value = parse_number(value, field)
        elif type(value) not in (int, float):
            raise _wrong(field, value, "a number")
        if isinstance(value, float) and not math.isfinite(value):
            raise _wrong(field, value, "a finite number", "not_finite")
        if not self.low <= value <= self.high or (self.whole and value != int(value)):
            wanted = f"a {'whole ' * self.whole}number from {self.low:g} to {self.high:g}"
            if value < 0 <= self.low:
                wanted += ", as it cannot be negative"
            raise _wrong(field, value, wanted, "out_of_range")
        return int(value) if self.whole else float(value)

    def schema(self) -> Schema:
        kind = "integer" if self.whole else "number"
        return {"type": kind, "minimum": self.low, "maximum": self.high}


class Flag:
    def read(self, value: Any, field: str) -> bool:
        word = str(value).strip().lower() if isinstance(value, str | bool) else None
        if word not in ("true", "false"):
            raise _wrong(field, value, "true or false")
        return word == "true"

    def schema(self) -> Schema:
        return {"type": "boolean"}


class Text:
    """Text that is not blank. A catalogue number will do."""

    def read(self, value: Any, field: str) -> str:
        text = str(value) if type(value) is int and abs(value) < _MAX_CATALOGUE_NUMBER else value
        if not isinstance(text, str) or not 0 < len(text.strip()) <= MAX_NAME_CHARACTERS:
            raise _wrong(field, value, f"text of 1 to {MAX_NAME_CHARACTERS} characters")
        return unicodedata.normalize("NFC", text.strip())

    def schema(self) -> Schema:
        return {"type": "string", "minLength": 1, "maxLength": MAX_NAME_CHARACTERS}


class Date:
    """A date and time, as ISO text or as TOML's own."""

    def read(self, value: Any, field: str) -> datetime:
        return as_epoch(field, value.translate(PLAIN_SIGNS) if isinstance(value, str) else value)

    def schema(self) -> Schema:
        # JSON Schema's own "date-time" would demand an offset.
        return {"type": "string", "pattern": r"^\d{4}-?\d\d-?\d\d"}


class Choice:
    """One of some words, in any letter case."""

    def __init__(self, *words: str) -> None:
        self.words = words

    def read(self, value: Any, field: str) -> str:
        if isinstance(value, str) and fold(value) in self.words:
            return fold(value)
        raise _wrong(field, value, " or ".join(map(repr, self.words)))

    def schema(self) -> Schema:
        return {"enum": list(self.words)}


class ListOf:
    def __init__(self, item: Kind, fewest: int, most: int, noun: str = "values") -> None:
        self.item, self.fewest, self.most, self.noun = item, fewest, most, noun

    def read(self, value: Any, field: str) -> list[Any]:
        count = f"{self.fewest} to {self.most:,}" if self.fewest < self.most else str(self.most)
        if not isinstance(value, list):
            hint = f", each under [[{field}]] in TOML" if isinstance(self.item, Table) else ""
            raise _wrong(field, value, f"a list of {count} {self.noun}{hint}")
        if not self.fewest <= len(value) <= self.most:
            raise InputError(
                f"{field}: has {len(value):,}; give {count} {self.noun}{self._why(value)}"
            )
        return [self.item.read(item, _item_field(field, i, item)) for i, item in enumerate(value)]

    def _why(self, value: list[Any]) -> str:
        if len(value) > self.most and isinstance(self.item, Number):
            return " (a decimal comma splits a number in two; write numbers like 1234.5)"
        return ", which is the limit" if len(value) > self.most > self.fewest else ""

    def schema(self) -> Schema:
        items = self.item.schema()
        return {"type": "array", "items": items, "minItems": self.fewest, "maxItems": self.most}


class Key:
    def __init__(self, kind: Kind, description: str, *, required: bool = False) -> None:
        self.kind, self.description, self.required = kind, description, required


class Table:
    """Known keys in any letter case. A JSON null is the same as leaving the key out."""

    def __init__(self, keys: Mapping[str, Key]) -> None:
        self.keys = keys
        self.homes: dict[str, str] = {}  # for every key of the document, where it belongs

    def read(self, value: Any, field: str) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise _wrong(field or "the top level", value, "a table of keys (in JSON, an object)")
        prefix = f"{field}: " if field else ""
        given: dict[str, Any] = {}
        for written, item in value.items():
            key = fold(written)
            if key not in self.keys:
                raise InputError(f"{prefix}unknown key {quoted(written)}; {self._hint(key)}")
            if key in given:
                raise InputError(f"{prefix}{key}: is given twice, in two spellings; keep one")
            given[key] = item
        for key, rule in self.keys.items():
            if rule.required and given.get(key) is None:
                raise InputError(f"{prefix}{key}: is missing. {rule.description}")
        return {
            key: self.keys[key].kind.read(item, prefix + key)
            for key, item in given.items()
            if item is not None
        }

    def schema(self) -> Schema:
        return {
            "type": "object",
            "properties": {
                key: {"description": rule.description} | rule.kind.schema()
                for key, rule in self.keys.items()
            },
            "required": [key for key, rule in self.keys.items() if rule.required],
            "additionalProperties": False,
        }

    def as_root(self) -> "Table":
        """Tell this table and those in it where each key belongs, for their error messages."""
        tables = [("at the top of the file, before any [table]", self), *self._sections()]
        homes = {key: place for place, table in reversed(tables) for key in table.keys}
        for _, table in tables:
            table.homes = homes
        return self

    def _sections(self) -> Iterator[tuple[str, "Table"]]:
        for key, rule in self.keys.items():
            if isinstance(rule.kind, Table):
                yield f"under [{key}]", rule.kind
            elif isinstance(rule.kind, ListOf) and isinstance(rule.kind.item, Table):
                yield f"under [[{key}]]", rule.kind.item

    def _hint(self, key: str) -> str:
        if key in self.homes:
            return f"it belongs {self.homes[key]}"
        if near := nearest(key, self.keys):
            units = "km" in key.split("_")
            return f"did you mean {near!r}?" + " Lengths are in metres." * units
        if near := nearest(key, self.homes):
            return f"did you mean {near!r}, {self.homes[near]}?"
        return f"the keys here are {', '.join(self.keys)}"


def fold(text: str) -> str:
    """The text without what does not change its meaning: case, outer spaces, form of accents."""
    return (
        text.strip().lower()
        if text.isascii()
        else unicodedata.normalize("NFC", text.strip().casefold())
    )


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that a misspelt one most likely stands for."""
    from difflib import get_close_matches

    words = list(known)
    # A word that only lacks its unit, such as "radius", needs no other likeness.
    begun = [other for other in words if other.startswith(word + "_")]
    cutoff = 0 if begun else _MIN_SIMILARITY
    return next(iter(get_close_matches(word[:_MAX_COMPARED], begun or words, 1, cutoff)), None)


def named(field: str, index: int, name: str) -> str:
    """How an error names one table of a list."""
    return f"{field}[{index}] ({quoted(name)})"


def _item_field(field: str, index: int, item: Any) -> str:
    if isinstance(item, dict):
        for key, value in item.items():
            if isinstance(value, str) and fold(key) == "name":
                return named(field, index, value)
    return f"{field}[{index}]"


def _wrong(field: str, value: Any, wanted: str, status: str | None = None) -> InputError:
    return InputError(f"{field}: is {_describe(value)}; give {wanted}", status)


def _describe(value: Any) -> str:
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a table"
    if isinstance(value, int) and abs(value) > _MAX_SHOWN_INTEGER:
        return "too large"
    return "null" if value is None else str(value).lower().replace("nan", "NaN")
