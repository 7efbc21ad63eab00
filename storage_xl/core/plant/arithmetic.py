"""Arithmetic with no branch, in single or double precision.

Every choice in a step is between two numbers that are both worked out, so the compiler can run several designs in one
instruction. A bare constant would turn single precision back to double, so constants go through `like`.
"""

from storage_xl.core.jit import inlined


@inlined
def least(a: float, b: float) -> float:
    # One instruction, where the built-in also looks for NaN.
    return a if a < b else b


@inlined
def most(a: float, b: float) -> float:
    return a if a > b else b


@inlined
def like(number: float, constant: float) -> float:
    """The constant, in the precision of `number`."""
    return type(number)(constant)


@inlined
def positive(number: float) -> float:
    return most(number, like(number, 0))


@inlined
def inverse(number: float) -> float:
    """Of a constant. It is worked out once for the whole loop, and to multiply is quicker than to divide."""
    return like(number, 1) / number


@inlined
def only_if(condition: bool, number: float) -> float:
    return number if condition else like(number, 0)
