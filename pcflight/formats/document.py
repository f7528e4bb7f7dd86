"""TOML or JSON text as plain tables and lists. The content decides which, not the file's name."""

import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

import numpy as np

from pcflight.errors import InputError
from pcflight.formats.text import MAX_NESTING, PLAIN_SIGNS, quoted

# A string left open ends with its line, so that no text is scanned twice.
_STRING_OR_COMMENT = (
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#.*+"
)
_TOKEN = _STRING_OR_COMMENT + r'|“[^“”"\\\n]*+”|[\w.+\u2010-\u2013\u2212-]++|[^\0-\x7f]'
_LOOSE_NUMBER = r"\+?(-?)(\d*+)(?:\.(\d*+))?([eE][+-]?\d++)?"
_JSON = re.compile(r"\s*+(?:\{|\[\s*+\{|//)")
_LONG_DOTTED_KEY = re.compile(rf"\.(?:[ \t]*+[\w-]++[ \t]*+\.){{{MAX_NESTING - 1}}}")
_START = 2**19
_LARGE = 2**17
_TABLE_START = re.compile(r"\n[ \t]*+(?=\[\[?[ \t]*+[A-Za-z_]++[ \t]*+\])")
_LISTED_TABLE = re.compile(r"\[\[[ \t]*+(\w++)")
_MOST_VALUES = 1000
_LONG_LIST = re.compile(rf"\[(?:[^\[\]{{}},]*+,){{{_MOST_VALUES}}}")


def parse_document(text: str, most_tables: Mapping[str, int]) -> Any:
    """The document's content. `most_tables` limits the lists of tables at the top, by key."""
    is_json = _JSON.match(text) is not None
    # What is past a limit nearly always shows it early, and scanning a large file takes a while.
    for part in (text[:_START], text) if len(text) > _START else (text,):
        _check_limits(part, is_json, most_tables)
    try:
        return _parse(text, is_json)
    except (json.JSONDecodeError, tomllib.TOMLDecodeError):
        text = re.sub(_TOKEN, _standard_spelling, text)
    try:
        return _parse(text, is_json)
    except json.JSONDecodeError as error:
        raise _syntax_error("JSON", error.msg, text, error.lineno, error.colno) from None
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).rpartition(" (at ")
        line, column = map(int, re.findall(r"\d+", place) or (text.rstrip().count("\n") + 1, 1))
        raise _syntax_error("TOML", cause, text, line, column) from None


def outline(text: str, key: str, count: int) -> str | None:
    """A large TOML text with its lists of tables cut to the first `count` of `key`, or None."""
    if len(text) < _LARGE or _JSON.match(text) or '"""' in text or "'''" in text:
        return None
    kept = []
    for section in _TABLE_START.split(text):
        name = _LISTED_TABLE.match(section)
        if name is None:
            kept.append(section)
        elif name[1].lower() == key and count:
            kept.append(section)
            count -= 1
    return None if count else "\n".join(kept)


def _parse(text: str, is_json: bool) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_table) if is_json else tomllib.loads(text)
    except RecursionError:
        raise _too_deep() from None
    except ValueError as error:
        if type(error) is ValueError:  # Python's own limit on the length of an integer
            raise InputError("has a number with thousands of digits") from None
        raise


def _table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {quoted(key)} is given twice in one object; keep one")
        table[key] = value
    return table


def _too_deep() -> InputError:
    return InputError(f"is nested past the limit of {MAX_NESTING} levels", "out_of_range")


def _check_nesting(bare: str) -> None:
    others = bytes(set(range(256)) - set(b"[]{}"))
    moves = bare.encode(errors="ignore").translate(
        bytes.maketrans(b"[{]}", b"\1\1\xff\xff"), others
    )
    depth = np.frombuffer(moves, np.int8).cumsum(dtype=np.int32).max(initial=0)
    if depth > MAX_NESTING or _LONG_DOTTED_KEY.search(bare):
        raise _too_deep()


def _check_limits(text: str, is_json: bool, most_tables: Mapping[str, int]) -> None:
    """Count before parsing, since TOML takes about a second for each megabyte."""
    bare = re.sub(_STRING_OR_COMMENT, "s", text)
    _check_nesting(bare)
    if _LONG_LIST.search(bare):
        raise InputError(f"has a list longer than the limit of {_MOST_VALUES:,} values")
    tight = (text if is_json else bare).lower().replace(" ", "")
    for key, most in most_tables.items():
        rest = tight.partition(f'"{key}":[' if is_json else f"{key}=[")[2]
        if (tight.count(f"[[{key}]]") or _count_inline(rest, most)) > most:
            raise InputError(f"{key}: has more entries than the limit of {most:,}", "out_of_range")


def _count_inline(text: str, most: int) -> int:
    """The inline tables that the text starts with, up to one more than `most`."""
    table, position = re.compile(r"[\ss]*+\{[^{}]*+\}[\ss]*+,?"), 0
    for count in range(most + 1):
        match = table.match(text, position)
        if match is None:
            return count
        position = match.end()
    return most + 1


def _standard_spelling(match: re.Match[str]) -> str:
    """A token that has one meaning, though TOML or JSON spell it otherwise."""
    token = match[0]
    if token[0] in "\"'#":
        return token
    if token[0] == "“" and len(token) > 1:
        return f'"{token[1:-1]}"'
    token = token.translate(PLAIN_SIGNS)
    if token.lower() in ("true", "false", "null"):
        return token.lower()
    if token.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return f'"{token}"'
    number = re.fullmatch(_LOOSE_NUMBER, token)
    if number is None or not (number[2] or number[3]):
        return token
    fraction = "" if number[3] is None else "." + (number[3] or "0")
    return f"{number[1]}{number[2] or 0}{fraction}{number[4] or ''}"


def _syntax_error(syntax: str, cause: str, text: str, line: int, column: int) -> InputError:
    content = text.split("\n")[line - 1]
    start = max(0, column - 45) if len(content) > 60 else 0
    place = f"line {line}: {quoted(content[start : start + 60].strip())}"
    if re.search(r"\d,\d", content[max(0, column - 4) : column + 1]):
        return InputError(
            f"{place} has a decimal comma or a thousands separator; write numbers like 1234.5"
        )
    if content.lstrip().startswith("```"):
        return InputError(f"{place} is a Markdown fence; take it and the closing one out")
    if syntax == "JSON" and content[column - 1 :].startswith(("//", "/*", "#")):
        return InputError(f"{place}: JSON has no comments; take it out, or use TOML")
    before = "\n".join([*text.split("\n", line - 1)[:-1], content[: column - 1]]).rstrip()
    if syntax == "JSON" and before.endswith(",") and content[column - 1 : column] in ("]", "}"):
        return InputError(f"{place}: JSON allows no comma before a closing bracket")
    if re.search("overwrite|twice|Duplicate|redefine", cause):
        return InputError(f"{place}: this key or table is given twice; keep one")
    return InputError(f"{place} is not valid {syntax} at column {column}: {cause}")
