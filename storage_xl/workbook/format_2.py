"""The series, and the tables' columns as table.column, that format 2 added to format 1. Never edit it."""

from storage_xl.workbook.format_1 import FORMAT_1_NAMES

_ADDED = {
    "offgrid": """
        designs.name designs.pv_kw designs.wind_kw designs.battery_kwh designs.converter_kw designs.generator_kw
        designs.battery_preset designs.price monthly_weather.month monthly_weather.ghi_kwh_m2_day
        monthly_weather.temp_air monthly_weather.wind_speed generator_schedule.state generator_schedule.from_hour
        generator_schedule.to_hour generator_schedule.first_month generator_schedule.last_month
        generator_schedule.days tariff.price tariff.export_price tariff.from_hour tariff.to_hour tariff.first_month
        tariff.last_month tariff.days tariff_blocks.up_to_kwh tariff_blocks.price demand_charges.price_per_kw
        demand_charges.from_hour demand_charges.to_hour demand_charges.first_month demand_charges.last_month
        demand_charges.days grid_schedule.from_hour grid_schedule.to_hour grid_schedule.first_month
        grid_schedule.last_month grid_schedule.days grid_available
    """,
}
FORMAT_2_NAMES = {study: names | set(_ADDED.get(study, "").split()) for study, names in FORMAT_1_NAMES.items()}
