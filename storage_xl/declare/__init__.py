"""Inputs, declared once. A declaration yields the record's field, template row, validation, check and manual."""

from storage_xl.declare.checked import Inputs, Place
from storage_xl.declare.collections import DataSheet, Preset, Series, Table, Worked
from storage_xl.declare.needs import Need, unless_given, when_chosen, when_given, when_ticked
from storage_xl.declare.records import (
    Data,
    Nested,
    declarations_of,
    declared,
    scalars_of,
    sheets_of,
    table_of,
    tables_of,
)
from storage_xl.declare.scalars import PLACEHOLDER, AnyValue, Choice, Flag, Hour, Number, Scalar, Text, Usual, fraction
from storage_xl.declare.study import Group, Sourced, Study

__all__ = [
    "PLACEHOLDER",
    "AnyValue",
    "Choice",
    "Data",
    "DataSheet",
    "Flag",
    "Group",
    "Hour",
    "Inputs",
    "Need",
    "Nested",
    "Number",
    "Place",
    "Preset",
    "Scalar",
    "Series",
    "Sourced",
    "Study",
    "Table",
    "Text",
    "Usual",
    "Worked",
    "declarations_of",
    "declared",
    "fraction",
    "scalars_of",
    "sheets_of",
    "table_of",
    "tables_of",
    "unless_given",
    "when_chosen",
    "when_given",
    "when_ticked",
]
