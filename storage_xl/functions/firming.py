"""Discharge power capacity and energy for a firm supply (Rugolo and Aziz 2012)."""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from storage_xl.core import supply_shapes
from storage_xl.core.firming import Firming
from storage_xl.core.units import Floats
from storage_xl.errors import InputError
from storage_xl.functions.arguments import AnySeries, Efficiency, NonNegativeSeries, Positive
from storage_xl.functions.cells import SMALLEST, TOO_SMALL, Alternatives, Choice, Number, require_equal_lengths
from storage_xl.functions.registry import worksheet_function

Efficiencies = Annotated[Floats, Alternatives(above=0, at_most=1)]


def _firming(production: Floats, supply: Floats) -> Firming:
    if supply.size == 1:
        supply = np.full(production.size, supply[0])
    require_equal_lengths(production=production, supply=supply)
    for name, values in (("production", production), ("supply", supply)):
        if 0 < values.sum() < SMALLEST:
            raise InputError(f"The total is {values.sum():.3g}. {TOO_SMALL}", name)
    return Firming(production, supply)


def _for_each(values: Floats, calculate: Callable[[float], float]) -> Floats:
    return np.reshape([calculate(float(value)) for value in values.flat], values.shape)


@worksheet_function
def PIA_FOR_EFFICIENCY(production: AnySeries, supply: NonNegativeSeries, efficiency: Efficiencies) -> Floats:
    """The discharge power capacity ΠA that delivers the production in the shape of the supply at a given
    system efficiency, in the unit of the production. It is 0 if no storage is needed.

    Parameters
    ----------
    production : row or column
        Power produced in each step, such as kW, in one row or column.
    supply : row or column
        Shape of the power to deliver, of the same length; its scale does not matter. One number means constant.
    efficiency : float or range
        Energy delivered over energy produced, such as 0.85. A range gives a range, with text where one fails.

    Returns
    -------
    float or list of rows
        ΠA in kW, if the production is in kW.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if no storage gives that efficiency.

    Examples
    --------
    >>> round(PIA_FOR_EFFICIENCY([1] * 12 + [0] * 12, 1, 0.85), 3)
    0.833
    """
    firming = _firming(production, supply)
    return _for_each(efficiency, lambda target: firming.for_efficiency(target).pia)


@worksheet_function
def EFFICIENCY_FOR_PIA(
    production: AnySeries, supply: NonNegativeSeries, pia: Annotated[Floats, Alternatives(at_least=0)]
) -> Floats:
    """The system efficiency, energy delivered over energy produced, that a given discharge power capacity
    ΠA reaches.

    Parameters
    ----------
    production : row or column
        Power produced in each step, such as kW, in one row or column.
    supply : row or column
        Shape of the power to deliver, of the same length; its scale does not matter. One number means constant.
    pia : float or range
        The storage's maximum discharge power, in the unit of the production. A range gives a range, with text
        where one fails.

    Returns
    -------
    float or list of rows
        A fraction, from 0 to 1.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if that ΠA cannot carry the power.

    Examples
    --------
    >>> round(EFFICIENCY_FOR_PIA([6] * 12 + [0] * 12, 1, 5), 3)
    0.85
    """
    firming = _firming(production, supply)
    return _for_each(pia, lambda rating: firming.for_pia(rating).efficiency)


@worksheet_function
def ENERGY_FOR_EFFICIENCY(
    production: AnySeries, supply: NonNegativeSeries, efficiency: Efficiencies, step_hours: Positive = 1
) -> Floats:
    """The energy capacity that delivers the production in the shape of the supply at a given system
    efficiency. Production in kW gives kWh; production per unit of nameplate gives hours.

    Parameters
    ----------
    production : row or column
        Power produced in each step, such as kW, in one row or column.
    supply : row or column
        Shape of the power to deliver, of the same length; its scale does not matter. One number means constant.
    efficiency : float or range
        Energy delivered over energy produced, such as 0.85. A range gives a range, with text where one fails.
    step_hours : float, optional
        Length of a step in hours. The default is 1.

    Returns
    -------
    float or list of rows
        In kWh, if the production is in kW.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if no storage gives that efficiency.

    Examples
    --------
    >>> round(ENERGY_FOR_EFFICIENCY([1] * 12 + [0] * 12, 1, 0.85), 3)
    6.0
    """
    firming = _firming(production, supply)
    return _for_each(efficiency, lambda target: firming.for_efficiency(target).energy(step_hours))


@worksheet_function
def STORAGE_POWER(production: AnySeries, supply: NonNegativeSeries, efficiency: Efficiency) -> Floats:
    """A column: the storage's power at each step, above zero when it discharges. Added to the production
    it gives the power delivered. It is all 0 if no storage is needed.

    Parameters
    ----------
    production : row or column
        Power produced in each step, such as kW, in one row or column.
    supply : row or column
        Shape of the power to deliver, of the same length; its scale does not matter. One number means constant.
    efficiency : float
        Energy delivered over energy produced, such as 0.85.

    Returns
    -------
    list of rows
        One column, in kW if the production is in kW.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if no storage gives that efficiency.

    Examples
    --------
    >>> STORAGE_POWER([8, 0], 1, 0.75)
    [[-5.0], [3.0]]
    """
    return _firming(production, supply).for_efficiency(efficiency).power


@worksheet_function
def SUPPLY_SHAPE(
    demand: AnySeries,
    shape: Annotated[str, Choice(supply_shapes.SHAPES)],
    width_hours: Annotated[float, Number(above=0, at_most=24)] = supply_shapes.PEAK_WIDTH_HOURS,
    step_hours: Positive = 1,
) -> Floats:
    """A column: a supply profile with a peak of 1, made from a demand series, for PIA_FOR_EFFICIENCY and
    the functions like it.

    Parameters
    ----------
    demand : row or column
        The grid's demand in each step, in any unit, in one row or column.
    shape : str
        "constant"; "grid_minus_baseload", the demand above its least value; or "square_wave", a block each day around
        the peak of the average day.
    width_hours : float, optional
        Hours a day that the square wave lasts. The default is 5. The other shapes do not use it.
    step_hours : float, optional
        Length of a step in hours. The default is 1. Only the square wave uses it.

    Returns
    -------
    list of rows
        One column of fractions, from 0 to 1.

    Raises
    ------
    InputError
        For a bad cell, naming its position; or if the demand has no peak for the shape to follow.

    Examples
    --------
    >>> SUPPLY_SHAPE([2, 4, 6], "grid_minus_baseload")
    [[0.0], [0.5], [1.0]]
    """
    return supply_shapes.supply_shape(shape, demand, width_hours, step_hours)
