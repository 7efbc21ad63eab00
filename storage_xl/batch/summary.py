"""A batch's answers as one table, and as a workbook."""

import json
from typing import Any

import pandas as pd

from storage_xl.results import PERCENT, WHOLE, Chart, Column, Results, Section
from storage_xl.workbook.book import pages_content
from storage_xl.workbook.results_pages import lay_out

_HEADLINES = {
    "cost_of_energy": ("Cost per kWh", "0.000"),
    "net_present_cost": ("Net present cost", WHOLE),
    "pv_kw": ("Solar PV, kW", None),
    "wind_kw": ("Wind, kW", None),
    "battery_kwh": ("Battery, kWh", None),
    "store_kwh": ("Other stores, kWh", None),
    "generator_kw": ("Generator, kW", None),
    "renewable_share": ("Renewable share", PERCENT),
    "grid_bill_saving": ("Bill saved, a year", WHOLE),
    "storage_kwh": ("Storage, kWh", None),
    "least_yearly_cost": ("Cheapest mix, a year", WHOLE),
    "cost_per_firm_kwh": ("Cost per firm kWh", "0.000"),
    "pia_kw": ("ΠA, kW", None),
    "total_cost": ("Total cost", WHOLE),
    "currency": ("Currency", None),
}
# The results' tables that say what to buy. Each gets a sheet, with the rows of all the sites.
TABLE_SHEETS = {
    "assets": "Assets",
    "phases": "Phases",
    "scenarios": "Scenarios",
    "least_cost_mix": "Mix",
    "build": "Build",
}
_SHOWN_IF_ANY = ("store_kwh", "grid_bill_saving")
_MOST_BARS = 30


def summarise(names: list[str], answers: list[dict[str, Any]]) -> pd.DataFrame:
    """A row for each site. What a site has no value for is None."""
    keys = dict.fromkeys(key for answer in answers for key in answer.get("summary", ()))
    columns = {"site": names, "error": [answer.get("error", "") for answer in answers]}
    columns |= {key: [answer.get("summary", {}).get(key) for answer in answers] for key in keys}
    columns["warnings"] = [" ".join(answer.get("warnings", ())) for answer in answers]
    return pd.DataFrame(
        {key: pd.Series(cells, dtype=object if None in cells else None) for key, cells in columns.items()}
    )


def summary_content(summary: pd.DataFrame, answers: list[dict[str, Any]]) -> bytes:
    results = Results("Sites compared")
    failed, ran = summary[summary["error"] != ""], summary[summary["error"] == ""]
    results.answer.append(f"{len(ran):,} of {len(summary):,} sites ran. Every figure is on the sheet Sites.")
    results.warnings += summary.attrs["warnings"]
    results.warnings += [
        f"{site} did not run. {error}" for site, error in zip(failed["site"], failed["error"], strict=True)
    ]
    shown = {"site": Column("Site", ran["site"].tolist())}
    shown |= {
        key: Column(label, ran[key].tolist(), format)
        for key, (label, format) in _HEADLINES.items()
        if key in ran and (key not in _SHOWN_IF_ANY or ran[key].any())
    }
    table = results.add_table("headlines", shown)
    chart = Chart("Cost of energy", "bar", table, "site", ["cost_of_energy"], y_title="Per kWh", wide=True)
    if len(ran):
        results.add_section(
            Section("The sites", table=table, charts=[chart] * ("cost_of_energy" in ran and len(ran) <= _MOST_BARS))
        )
    warned = [f"{site}: {text}" for site, text in zip(ran["site"], ran["warnings"], strict=True) if text]
    if warned:
        results.add_section(Section("Warnings", warned))
    results.listings["Sites"] = results.add_table("sites", {key: Column(key, summary[key].tolist()) for key in summary})
    for key, sheet in TABLE_SHEETS.items():
        rows = [
            {"site": site, **row}
            for site, answer in zip(summary["site"], answers, strict=True)
            for row in json.loads(answer.get("tables", {}).get(key, "[]"))
        ]
        if names := dict.fromkeys(name for row in rows for name in row):
            columns = {name: Column(name, [row.get(name) for row in rows]) for name in names}
            results.listings[sheet] = results.add_table(key, columns)
    return pages_content(lay_out(results))
