"""Text files: their encoding, their lines and what parts their fields."""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from storage_xl.series.files.raw_rows import COMMENT, ONE_COLUMN, SPACED_FIELD, RawRows, spread
from storage_xl.series.source import Place

_QUOTED = re.compile(r'"[^"]*"')
_WHOLLY_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_STAMP_THEN_FIELD = re.compile(r"\d[-/.:]\d\d?[-/.: ].*[,;\t]")
_UNLIKELY_IN_EAST_ASIA = re.compile("[\\uff61-\\uff9f\\ue000-\\uf8ff]")  # half-width kana, and private use
_GROUPED_NUMBER = re.compile(r"\s*[-−]?\d+(?:[.,\s]\d{3})*(?:[.,]\d+)?\s*")


def decode(content: bytes, place: Place) -> str:
    start = content[:2000]
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = content.decode("utf-32", "replace")
    elif start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", "replace")
    elif start.count(0) > len(start) / 3:
        text = content.decode("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be", "replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = _in_code_page(content.removeprefix(codecs.BOM_UTF8))
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if text.startswith("%PDF") or re.search(r"[\x00-\x08]", text[:2000]):
        raise place.error("It is neither text nor a workbook. Export the data as CSV or xlsx.")
    return text


def _in_code_page(content: bytes) -> str:
    """Digits are the same in every code page, but a unit such as 万kW is not.

    Western text has its accented letters one at a time; East Asian and Cyrillic text has them in runs.
    """
    runs = re.findall(rb"[\x80-\xff]+", content[:20_000])
    if sum(len(run) for run in runs if len(run) > 1) * 2 > sum(map(len, runs)):
        letters = b"".join(runs)
        if max(map(len, runs)) > 3 and sum(letter >= 0xE0 for letter in letters) > 0.7 * len(letters):
            return content.decode("cp1251", "replace")
        for encoding in ("cp932", "gb2312"):
            with suppress(UnicodeDecodeError):
                text = content.decode(encoding)
                if not _UNLIKELY_IN_EAST_ASIA.search(text[:20_000]):
                    return text
    return content.decode("cp1252", "replace")


def text_rows(text: str, place: Place) -> RawRows:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if re.match(r"('[^'\n]*'[,;\t])+'[^'\n]*'\n", text) and '"' not in text:
        text = text.replace("'", '"')
    lines = text.split("\n")
    if '"' in text:
        _join_quoted_breaks(lines)
        lines = _without_outer_quotes(lines)
    return RawRows(lines, place, find_delimiter(lines))


def _without_outer_quotes(lines: list[str]) -> list[str]:
    """A spreadsheet that opened the file with the wrong separator saves each line as one quoted field."""
    sample = [lines[number] for number in spread(0, len(lines), 30) if lines[number]]
    wrapped = [line for line in sample if _WHOLLY_QUOTED.fullmatch(line) and _STAMP_THEN_FIELD.search(line)]
    if len(wrapped) * 2 <= len(sample):
        return lines
    return [line[1:-1].replace('""', '"') if _WHOLLY_QUOTED.fullmatch(line) else line for line in lines]


def _join_quoted_breaks(lines: list[str]) -> None:
    """Put a quoted field that runs over several lines on its first, so that lines keep their numbers."""
    odd = [number for number, line in enumerate(lines) if line.count('"') % 2]
    for first, last in pairwise(odd):
        opens = re.search(r'(^|[,;\t])"[^"]*$', lines[first]) and lines[first].count('"') % 2
        if opens and last - first < 6 and re.match(r'[^"]*"([,;\t]|$)', lines[last]):
            lines[first : last + 1] = [" ".join(lines[first : last + 1])] + [""] * (last - first)


def find_delimiter(lines: Sequence[str]) -> str:
    stated = re.match(r'"?sep=([^"\w])', lines[0], re.IGNORECASE) if lines else None
    if stated:
        return stated[1]
    chosen = [lines[number][:2000] for number in spread(0, len(lines), 80)]
    chosen = [line for line in chosen if not COMMENT.match(line)] or chosen
    sample = [_QUOTED.sub("0", line).strip(" ") for line in chosen]
    numeric = [line for line in sample if re.search(r"\d", line)]
    data = [line for line in numeric if re.match(r"\W*\d", line)]
    data = data if len(data) * 4 > len(numeric) else numeric
    for delimiter in "\t;|":
        if sum(delimiter in line and not _is_in_a_field(delimiter, line) for line in data) * 2 > len(data):
            return delimiter
    if sum('",' in line or ',"' in line for line in chosen) * 2 > len(chosen):
        return ","
    if numeric and sum(re.fullmatch(r"-?[\d.]+", field) is not None for field in numeric[-1].split(",")) > 8:
        return ","  # a few wide rows under many lines of prose
    if data and all(_GROUPED_NUMBER.fullmatch(line) for line in data) and _is_one_column(lines, data):
        return ONE_COLUMN
    spaced = sum(len(SPACED_FIELD.findall(line)) > 1 for line in data) * 2 > len(data)
    if sum("," in line for line in data) * 2 > len(data):
        decimal_commas = all(re.fullmatch(r"[^,]*\d( +-?\d+(,\d+)?)+", line) for line in data)
        return " " if spaced and decimal_commas else ","
    return " " if spaced else ","


def _is_in_a_field(mark: str, line: str) -> bool:
    """Whether the mark is mere text in a line of commas: they part a number off, and it parts off none."""
    has_number = [any(map(_GROUPED_NUMBER.fullmatch, line.split(each))) for each in (mark, ",")]
    return has_number == [False, True] and "," in line.partition(mark)[0]


def _is_one_column(lines: Sequence[str], data: list[str]) -> bool:
    """Whether lines such as 12,5 are one number each, and not a row number and a value."""
    mark = "," if any("," in line for line in data) else " "
    if not any(mark in line for line in data):
        return True
    head = [line for line in lines[:60] if line.strip()]
    first = next((n for n, line in enumerate(head) if _GROUPED_NUMBER.fullmatch(line)), 0)
    leading = [re.split(mark, line.strip())[0] for line in head[first : first + 8]]
    counts = all(a.isdecimal() and b.isdecimal() and int(b) == int(a) + 1 for a, b in pairwise(leading))
    if first and mark == ",":
        return "," not in _QUOTED.sub("", head[first - 1]) or not all("," in line for line in data)
    return not (counts and all(mark in line for line in data))
