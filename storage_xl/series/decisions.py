"""What every reading must decide, and on what evidence."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from enum import StrEnum

from storage_xl.series.phrases import count, duration


class Evidence(StrEnum):
    SET = "set by you"
    STATED = "stated by the file"
    SHOWN = "shown by the data"
    ASSUMED = "assumed"


@dataclass(frozen=True)
class Decision:
    """A `remark` is told to the user: as a warning if the decision `is_doubtful`, or else as a note."""

    value: str
    evidence: Evidence
    remark: str = ""
    is_doubtful: bool = False

    def told(self, how_to_set: str) -> str:
        is_ours = self.evidence in (Evidence.SHOWN, Evidence.ASSUMED)
        return f"{self.remark} To change that, {how_to_set}." if is_ours or self.is_doubtful else self.remark


@dataclass
class Decisions:
    """Each is named after the setting that overrules it, and is None where the question did not arise."""

    column: Decision | None = None
    unit: Decision | None = None
    stamps: Decision | None = None
    time_zone: Decision | None = None
    values: Decision | None = None
    blanks: Decision | None = None

    def __iter__(self) -> Iterator[tuple[str, Decision]]:
        return ((field.name, made) for field in fields(self) if (made := getattr(self, field.name)))

    def remarks(self, hint: Callable[[str], str], *, doubtful: bool) -> list[str]:
        return [made.told(hint(name)) for name, made in self if made.remark and made.is_doubtful == doubtful]


@dataclass(frozen=True)
class Filling:
    """The gaps that were filled in a column. Columns that lacked the same rows have equal fillings."""

    values: int
    gaps: int
    longest_seconds: int
    longest_from: str
    copied: tuple[str, ...]  # the spans that were copied from like days; the rest are straight lines

    def told(self, names: list[str]) -> str:
        columns = ", ".join(f'"{name}"' for name in names)
        summary = f"Filled {count(self.values, 'missing value')} of {columns} in {count(self.gaps, 'gap')}"
        if not self.copied:
            longest = f"The longest gap, {duration(self.longest_seconds)}, starts at {self.longest_from}."
            return f"{summary} by straight lines. {longest}"
        more = f" and {len(self.copied) - 5} more" if len(self.copied) > 5 else ""
        return f"{summary}. Like days stand in for {', '.join(self.copied[:5])}{more}."
