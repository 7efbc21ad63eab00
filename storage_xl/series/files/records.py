"""The table inside nested data, as JSON and XML hold it."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from storage_xl.errors import InputError
from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.source import MAX_CELLS, MAX_DEPTH, MAX_ROWS, Place

Columns = dict[str, list[Any]]
_TIME_KEY = re.compile(r"\d{6,13}|\d+[-/.]\d+[-/.]\d+.*")
_MOST_FACTS = 200
_MOST_COLUMNS = 500


def parse_json(text: str, place: Place) -> Any:
    """One value, or a list of those on each line."""
    lines = text.split("\n", 2)
    is_one_a_line = len(lines) > 2 and all(line.startswith("{") and line.rstrip().endswith("}") for line in lines[:2])
    try:
        if is_one_a_line:
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        return json.loads(text)
    except ValueError as error:
        raise place.error(f"The JSON is damaged or cut short ({error}). Download it again.") from None
    except RecursionError:
        raise _too_deep(place) from None


def _too_deep(place: Place) -> InputError:
    return place.error(f"The data is nested deeper than the limit of {MAX_DEPTH} levels. Download it as CSV.")


def record_rows(document: Any, place: Place) -> RawRows:
    """The document's single values as rows of facts, then its longest table under its headings."""
    try:
        columns = _longest_table(document, "value", 0)
    except RecursionError:
        raise _too_deep(place) from None
    if _length(columns) > MAX_ROWS:
        raise place.error(f"It has more than the limit of {MAX_ROWS:,} records. Keep fewer years.")
    if not columns:
        return RawRows([], place, document=document)
    facts = list(islice(_facts(document, ""), _MOST_FACTS))
    units = {path[-1]: value for path, value in facts if path[1:] and "unit" in path[-2].lower()}
    units |= {path[-2]: value for path, value in facts if path[1:] and path[-1].lower() in ("unit", "units")}
    headings = [f"{name} ({units[name]})" if units.get(name) else name for name in columns]
    above = [[path[-1], value] for path, value in facts if len(path) < 2 or "unit" not in path[-2].lower()]
    rows = [*above, headings, *zip(*columns.values(), strict=True)]
    records = (0,) * (len(above) + 1) + tuple(range(_length(columns)))
    return RawRows(rows, replace(place, row_noun="record", source_rows=records), None, len(above), document)


def _facts(node: Any, *path: str) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(node, dict) and len(path) < MAX_DEPTH and not _is_keyed_by_time(node):
        for key, value in node.items():
            yield from _facts(value, *path, key)
    elif isinstance(node, list) and len(node) == 1 and len(path) < MAX_DEPTH:
        yield from _facts(node[0], *path, path[-1])
    elif _is_single(node) and node is not None:
        yield path, _cell(node)


def _is_single(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _cell(value: Any) -> Any:
    is_plain = value is None or type(value) in (str, float) or (type(value) is int and abs(value) < 1e300)
    return value if is_plain else type(value).__name__


def _length(columns: Columns) -> int:
    return len(next(iter(columns.values()), ()))


def _is_keyed_by_time(node: dict) -> bool:
    return len(node) > 1 and all(_TIME_KEY.fullmatch(key) for key in islice(node, 5))


def _longest_table(node: Any, name: str, depth: int) -> Columns:
    if depth > MAX_DEPTH:
        raise RecursionError
    if isinstance(node, list):
        return _from_list(node, name, depth)
    if not isinstance(node, dict):
        return {}
    if _is_keyed_by_time(node):
        values = _from_list(list(node.values()), name, depth)
        return {"time": list(node)} | values if _length(values) == len(node) else values
    inner = {key: _longest_table(value, key, depth + 1) for key, value in node.items() if not _is_single(value)}
    longest = max(inner.values(), key=_length, default={})
    # Lists of one length, or values under the same times, are columns of one table.
    beside: Columns = {}
    for key, columns in inner.items():
        if _length(columns) == _length(longest) and columns.get("time") in (None, longest.get("time")):
            taken = beside.keys() - {"time"}
            beside |= {f"{key} {own}" if own in taken else own: cells for own, cells in columns.items()}
    return longest | beside


def _from_list(items: list[Any], name: str, depth: int) -> Columns:
    if len(items) > 1 and all(map(_is_single, items)):
        return {name: [_cell(item) for item in items]}
    if all(isinstance(item, list) and all(map(_is_single, item)) for item in items):
        is_pairs = all(len(item) == 2 for item in items)
        names = ["time", name] if is_pairs else [f"{name} {number}" for number in range(1, _MOST_COLUMNS)]
        return _stacked([dict(zip(names, map(_cell, item), strict=False)) for item in items])
    records = [_fields(item, "", depth) for item in items]
    sampled = [_longest_table(item, name, depth + 1) for item in items[:20]]
    if max(map(_length, sampled)) < 8 and len(items) >= max(map(_length, sampled)):
        return _stacked(records)
    # Each item holds a table, as for one meter or one day. Its own fields label that table's rows.
    rows = []
    for item, labels in zip(items, records, strict=True):
        table = _longest_table(item, name, depth + 1)
        rows += [labels | dict(zip(table, cells, strict=True)) for cells in zip(*table.values(), strict=True)]
    return _stacked(rows)


def _fields(item: Any, prefix: str, depth: int) -> dict[str, Any]:
    if depth > MAX_DEPTH:
        raise RecursionError
    fields: dict[str, Any] = {}
    for key, value in item.items() if isinstance(item, dict) and not _is_keyed_by_time(item) else ():
        if isinstance(value, dict):
            fields |= _fields(value, f"{prefix}{key} ", depth + 1)
        elif not isinstance(value, list):
            fields[prefix + key] = _cell(value)
    return fields


def _stacked(records: list[dict[str, Any]]) -> Columns:
    names = dict.fromkeys(name for record in records for name in record)
    most = min(_MOST_COLUMNS, MAX_CELLS // max(len(records), 1))
    return {name: [record.get(name) for record in records] for name in islice(names, most)}
