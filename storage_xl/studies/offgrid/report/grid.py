"""What a grid adds to Results: outages, bills, the controller's rule, and whether to connect at all."""

from storage_xl.results import Results, rounded
from storage_xl.studies.offgrid.questions.grid import GridFindings, OnGrid
from storage_xl.studies.offgrid.report.grid_bills import report_bills
from storage_xl.studies.offgrid.report.grid_line import report_break_even_distance
from storage_xl.studies.offgrid.report.grid_outages import report_outages
from storage_xl.studies.offgrid.report.grid_timer import report_rule
from storage_xl.studies.offgrid.report.retrofit import report_retrofit


def report_grid(findings: GridFindings, results: Results) -> None:
    if (found := findings.on_grid) is not None:
        results.warnings += _warnings(found)
        if found.retrofit is not None:
            report_retrofit(found.retrofit, found.design, results)
        for report in (report_outages, report_bills) if found.alone.unmet_fraction else (report_bills, report_outages):
            report(found, results)
        if found.timer is not None:
            report_rule(found.design, found.timer, results)
    if findings.line_extension is not None:
        report_break_even_distance(findings.line_extension, results)


def _warnings(found: OnGrid) -> list[str]:
    warnings = [
        f"{each.cause(found.design.microgrid.project.currency)}, so the best size would have no end but for the export "
        f"limit of {rounded(found.grid.supply.line.export_kw)} kW. Check {each.price_input} and grid_export_kw, and "
        "that the price will last."
        for each in found.paid_by_exports
    ]
    if found.load_looks_like_import:
        warnings.append(
            "The load is zero through many sunny hours, so it looks like a meter's import, from which the PV that you "
            "own is already taken. It is then counted twice, and the bill is too low. Give the meter's export too, in "
            "meter_export_kw (the MeterExport sheet)."
        )
    return warnings
