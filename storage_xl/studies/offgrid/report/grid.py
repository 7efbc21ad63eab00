"""What a grid adds to Results: outages, bills, the controller's rule, and whether to connect at all."""

from storage_xl.results import Results
from storage_xl.studies.offgrid.questions.cases import Cases
from storage_xl.studies.offgrid.report import grid_bills, grid_outages
from storage_xl.studies.offgrid.report.grid_line import report_break_even_distance
from storage_xl.studies.offgrid.report.grid_timer import report_rule
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.grid_alone import grid_alone


def report_grid(cases: Cases, design: Design, results: Results) -> None:
    """Adds nothing where there is neither a grid nor a price for a line to one."""
    if design.site.grid is not None:
        alone = grid_alone(design)
        grid_bills.check_exports(design, results)
        if alone.unmet_fraction:
            grid_outages.report_outages(cases, design, alone, results)
            grid_bills.report_bills(design, alone, results)
        else:
            grid_bills.report_bills(design, alone, results)
            grid_outages.report_outages(cases, design, alone, results)
        report_rule(design, results)
    if design.microgrid.grid.line_price_per_km and design.microgrid.project.method == "optimise":
        report_break_even_distance(cases, design, results)
