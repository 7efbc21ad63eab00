"""Production, battery operation and cost of energy, by the same model as the off-grid study."""

from typing import Annotated

import numpy as np

from storage_xl.core import production
from storage_xl.core.plant.economics import Economics, Ledger, Prices, Use
from storage_xl.core.plant.model import NO_LIMIT, Plant, Rules, Timeline
from storage_xl.core.plant.simulation import Simulation
from storage_xl.core.units import Floats
from storage_xl.errors import InputError
from storage_xl.functions.arguments import (
    AnySeries,
    Efficiency,
    NonNegative,
    NonNegativeSeries,
    Positive,
    PositiveOrBlank,
    SeriesOrBlank,
)
from storage_xl.functions.cells import Number, Numbers, Series, require_equal_lengths
from storage_xl.functions.registry import worksheet_function

Values = Annotated[Floats, Numbers(at_least=0)]
Share = Annotated[float, Number(at_least=0, at_most=1)]
_FAR_ABOVE_RATING = 20  # times
_A_DAY_OF_STEPS, _BRIGHTEST_KW_M2 = 24, 1.5


@worksheet_function
def WIND_POWER(
    wind_speed: Values,
    rated_kw: Positive,
    cut_in_speed: NonNegative = 3,
    rated_speed: Positive = 12,
    cut_out_speed: Positive = 25,
    height_ratio: Positive = 1,
    shear_exponent: Share = 0.14,
    curve_speeds: SeriesOrBlank = None,
    curve_kw: SeriesOrBlank = None,
    air_density: Annotated[float, Number(at_least=0.4, at_most=2)] = production.SEA_LEVEL_KG_M3,
) -> Floats:
    """A turbine's output in kW at each wind speed. It rises with the cube of the speed up to the rating, or
    follows a maker's power curve.

    Parameters
    ----------
    wind_speed : float or range
        Wind speed in m/s. A range gives a range.
    rated_kw : float
        The turbine's rating in kW, which also caps a power curve.
    cut_in_speed : float, optional
        No output below this, in m/s. The default is 3.
    rated_speed : float, optional
        Full output from this on, in m/s. The default is 12.
    cut_out_speed : float, optional
        No output above this, in m/s. The default is 25.
    height_ratio : float, optional
        Hub height over the height at which the wind was measured. The default is 1.
    shear_exponent : float, optional
        Of the power law that moves the wind to the hub. The default is 0.14. It counts only with a height_ratio other
        than 1.
    curve_speeds : row or column, optional
        A power curve's speeds in m/s, rising. With a curve, cut_in_speed, rated_speed and cut_out_speed are not used.
    curve_kw : row or column, optional
        The curve's power in kW at each of those speeds, at sea level.
    air_density : float, optional
        In kg/m³. The default is 1.225, as at sea level; at 2,000 m it is about 1.

    Returns
    -------
    float or list of rows
        In kW, in the shape of `wind_speed`.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if the speeds are out of order, or the curve is far above the rating.

    Examples
    --------
    >>> WIND_POWER([[2, 6, 12]], 80)
    [[0.0, 10.0, 80.0]]
    """
    at_hub = production.hub_speed_m_s(wind_speed, 1.0, height_ratio, shear_exponent)
    if curve_speeds is None and curve_kw is None:
        return rated_kw * production.turbine_output_per_kw(
            at_hub, cut_in_speed, rated_speed, cut_out_speed, air_density
        )
    if curve_speeds is None or curve_kw is None:
        raise InputError("A power curve needs both curve_speeds and curve_kw.", "curve_kw")
    require_equal_lengths(curve_speeds=curve_speeds, curve_kw=curve_kw)
    if curve_speeds.size < 2 or (np.diff(curve_speeds) <= 0).any():
        raise InputError("Give two speeds or more, each above the one before.", "curve_speeds")
    if curve_kw.max() > _FAR_ABOVE_RATING * rated_kw:
        raise InputError(
            f"The curve peaks at {curve_kw.max():,g}, but rated_kw is {rated_kw:,g}. Give both in kW.", "curve_kw"
        )
    return np.minimum(production.curve_power_kw(at_hub, curve_speeds, curve_kw, air_density), rated_kw)


@worksheet_function
def PV_POWER(
    irradiance: Annotated[Floats, Numbers(at_least=0, at_most=2000)], rated_kw: Positive, losses: Share = 0
) -> Floats:
    """An array's output in kW, in proportion to the irradiance on its panels. For output from a weather
    file, with tilt and temperature, use the off-grid study.

    Parameters
    ----------
    irradiance : float or range
        Irradiance on the panels' plane in W/m². A range gives a range.
    rated_kw : float
        Output in kW at 1,000 W/m², which is the area in m² times the efficiency.
    losses : float, optional
        Share lost to heat, dirt, wiring and the inverter, such as 0.2. The default is 0.

    Returns
    -------
    float or list of rows
        In kW, in the shape of `irradiance`.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if a series of irradiance is plainly in kW/m².

    Examples
    --------
    >>> PV_POWER(500, 10, losses=0.2)
    4.0
    """
    if irradiance.size >= _A_DAY_OF_STEPS and 0 < irradiance.max() <= _BRIGHTEST_KW_M2:
        raise InputError(
            f"The sun never passes {irradiance.max():.3g} W/m². If it is in kW/m², multiply it by 1,000.", "irradiance"
        )
    return production.panel_power_kw(irradiance, rated_kw, 1 - losses)


@worksheet_function
def BATTERY_DISPATCH(
    generation: NonNegativeSeries,
    load: NonNegativeSeries,
    capacity_kwh: NonNegative,
    power_kw: PositiveOrBlank = None,
    charge_efficiency: Efficiency = 0.95,
    discharge_efficiency: Efficiency = 0.95,
    min_soc: Annotated[float, Number(at_least=0, at_most=0.99)] = 0,
    initial_soc: Annotated[float | None, Number(at_least=0, at_most=1)] = None,
    step_hours: Positive = 1,
) -> Floats:
    """Five columns, with a row for each step: charge kW, discharge kW, kWh stored at the step's end, excess kW
    and unmet load in kW. A surplus charges the battery and a deficit draws on it.

    Parameters
    ----------
    generation : row or column
        Mean kW generated in each step, in one row or column.
    load : row or column
        Mean kW used in each step, of the same length.
    capacity_kwh : float
        The battery's capacity in kWh.
    power_kw : float, optional
        Its maximum charge and discharge power in kW. Blank means no limit.
    charge_efficiency : float, optional
        kWh stored per kWh taken. The default is 0.95.
    discharge_efficiency : float, optional
        kWh given per kWh stored. The default is 0.95.
    min_soc : float, optional
        Minimum state of charge (SOC): the share of its capacity that is never drawn. The default is 0.
    initial_soc : float, optional
        The state of charge at the start, such as 0.5. Blank means that it ends as it starts.
    step_hours : float, optional
        Length of a step in hours. The default is 1.

    Returns
    -------
    list of rows
        Charge in kW, discharge in kW, stored energy in kWh, excess in kW and unmet load in kW.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if `initial_soc` is below `min_soc`.

    Examples
    --------
    >>> BATTERY_DISPATCH([0, 9], [1, 1], 5, charge_efficiency=1, discharge_efficiency=1)[0]
    [0.0, 1.0, 4.0, 0.0, 0.0]
    """
    require_equal_lengths(generation=generation, load=load)
    if initial_soc is not None and initial_soc < min_soc:
        raise InputError(f"This is below min_soc, {min_soc:g}. Raise it, or leave it blank.", "initial_soc")
    start = -1.0 if initial_soc is None else float(initial_soc)
    rules = Rules(float(step_hours), float(charge_efficiency), float(discharge_efficiency), float(min_soc), start)
    timeline = Timeline.of(load, [generation, np.zeros(load.size)])
    plant = Plant(source_kw=(1.0, 0.0), battery_kwh=capacity_kwh, converter_kw=power_kw or NO_LIMIT)
    steps = Simulation(timeline, rules).record(plant)
    return np.column_stack([steps.charge_kw, steps.discharge_kw, steps.stored_kwh, steps.spilled_kw, steps.unmet_kw])


@worksheet_function
def COST_OF_ENERGY(
    capital_costs: NonNegativeSeries,
    yearly_costs: AnySeries,
    yearly_kwh: Positive,
    project_years: Annotated[float, Number(at_least=1, at_most=100)],
    discount_rate: Annotated[float, Number(above=-1, at_most=1)],
    life_years: Annotated[Floats | None, Series(at_least=0.01)] = None,
) -> float:
    """The levelised cost of energy (LCOE): net present cost (NPC) over discounted energy. A part is bought
    again whenever its life ends, and what is left of it at the end is salvaged.

    Parameters
    ----------
    capital_costs : row or column
        The first cost of each part of the plant: one number, or a row or column.
    yearly_costs : row or column
        Fuel and O&M in a year: one total, or a row or column to be added up.
    yearly_kwh : float
        Energy served in a year, in kWh.
    project_years : float
        The project's life, a whole number of years.
    discount_rate : float
        The real rate, such as 0.06.
    life_years : row or column, optional
        The life of each part in years. Blank means that all last as long as the project.

    Returns
    -------
    float
        Per kWh, in the currency of the costs.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if `life_years` and `capital_costs` differ in length.

    Examples
    --------
    >>> round(COST_OF_ENERGY(1000, 10, 300, 20, 0), 3)
    0.2
    """
    if project_years != int(project_years):
        raise InputError(f"The value is {project_years:g}. It must be a whole number.", "project_years")
    if discount_rate == 1:
        raise InputError("The value is 1, which means 100% a year. For 1%, give 0.01.", "discount_rate")
    lives = np.full(capital_costs.size, project_years) if life_years is None else life_years
    require_equal_lengths(capital_costs=capital_costs, life_years=lives)
    economics = Economics(int(project_years), discount_rate, yearly_cost=float(yearly_costs.sum()))
    ledger = Ledger([Prices(capital, capital) for capital in capital_costs], economics)
    cost = ledger.net_present_cost(np.ones((1, lives.size, 1)), [Use(wear=1 / life) for life in lives])
    return float(ledger.cost_of_energy(cost, np.array([[yearly_kwh]]))[0])
