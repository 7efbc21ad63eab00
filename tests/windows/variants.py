"""VBA's values as the VARIANTs that it passes to a DLL, and back. pywin32 cannot make an array that starts at 1."""

import ctypes
from ctypes import POINTER, byref, c_long, c_uint, c_ulong, c_ushort, c_void_p

from pyopenvba.interpreter import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAInt

VT_EMPTY, VT_NULL, VT_I4, VT_R8, VT_BSTR, VT_ERROR, VT_BOOL = 0, 1, 3, 5, 8, 10, 11
VT_VARIANT, VT_ARRAY = 12, 0x2000
_CELL_ERRORS, _MISSING_ARGUMENT = -2146828288, -2147352572
_INVOKE, _GET_IDS_OF_NAMES, _METHOD = 6, 5, 1

_ole = ctypes.WinDLL("oleaut32")
_ole.SysAllocString.restype = _ole.SafeArrayCreate.restype = c_void_p


class _Value(ctypes.Union):
    _fields_ = (("long", c_long), ("real", ctypes.c_double), ("pointer", c_void_p))


class Variant(ctypes.Structure):
    _fields_ = (("kind", c_ushort), ("reserved", c_ushort * 3), ("value", _Value), ("record", c_void_p))


class _Bound(ctypes.Structure):
    _fields_ = (("count", c_ulong), ("lower", c_long))


class _Parameters(ctypes.Structure):
    _fields_ = (("values", POINTER(Variant)), ("names", c_void_p), ("count", c_uint), ("named", c_uint))


def to_variant(value):
    def made(kind, **content):
        return Variant(kind=kind, value=_Value(**content))

    if isinstance(value, VBAArray):
        bounds = (_Bound * value.dimensions)(*(_Bound(upper - lower + 1, lower) for lower, upper in value.bounds))
        array = c_void_p(_ole.SafeArrayCreate(VT_VARIANT, value.dimensions, bounds))
        items = POINTER(Variant)()
        _ole.SafeArrayAccessData(array, byref(items))
        for number, item in enumerate(value.elements()):  # both keep a column together
            items[number] = to_variant(item)
        _ole.SafeArrayUnaccessData(array)
        return made(VT_ARRAY | VT_VARIANT, pointer=array)
    if value is EMPTY:
        return made(VT_EMPTY)
    if value is MISSING:
        return made(VT_ERROR, long=_MISSING_ARGUMENT)
    if isinstance(value, VBAErrorValue):
        return made(VT_ERROR, long=_CELL_ERRORS + value.number)
    if isinstance(value, str):
        return made(VT_BSTR, pointer=_ole.SysAllocString(value))
    if isinstance(value, bool):
        return made(VT_BOOL, long=-value)
    return made(VT_I4, long=value) if isinstance(value, int) else made(VT_R8, real=value)


def from_variant(variant):
    value = variant.value
    if variant.kind == VT_ARRAY | VT_VARIANT:
        array, items, bounds = c_void_p(value.pointer), POINTER(Variant)(), []
        for dimension in range(1, _ole.SafeArrayGetDim(array) + 1):
            lower, upper = c_long(), c_long()
            _ole.SafeArrayGetLBound(array, dimension, byref(lower))
            _ole.SafeArrayGetUBound(array, dimension, byref(upper))
            bounds.append((lower.value, upper.value))
        found = VBAArray(bounds)
        _ole.SafeArrayAccessData(array, byref(items))
        found.items = [from_variant(items[number]) for number in range(found.size)]
        return found
    return {
        VT_EMPTY: lambda: EMPTY,
        VT_NULL: lambda: EMPTY,
        VT_I4: lambda: VBAInt(value.long, "Long"),
        VT_R8: lambda: value.real,
        VT_BSTR: lambda: ctypes.wstring_at(value.pointer) if value.pointer else "",
        VT_BOOL: lambda: bool(value.long & 0xFFFF),
    }[variant.kind]()


def invoke(dispatch, method, *arguments):
    """Call a method of the IDispatch at the address `dispatch`. Raises OSError if it fails."""
    no_interface, member, result = (ctypes.c_byte * 16)(), c_long(), Variant()
    get_ids = ctypes.WINFUNCTYPE(ctypes.HRESULT, c_void_p, c_void_p, c_uint, c_ulong, c_void_p)(_GET_IDS_OF_NAMES, "")
    get_ids(c_void_p(dispatch), no_interface, byref(ctypes.c_wchar_p(method)), 1, 0, byref(member))
    values = (Variant * len(arguments))(*map(to_variant, reversed(arguments)))
    parameters = _Parameters(values, None, len(arguments), 0)
    call = ctypes.WINFUNCTYPE(ctypes.HRESULT, c_long, c_void_p, c_ulong, c_ushort, *[c_void_p] * 4)(_INVOKE, "")
    error, bad_argument = (ctypes.c_byte * 64)(), c_uint()
    call(
        c_void_p(dispatch),
        member,
        no_interface,
        0,
        _METHOD,
        byref(parameters),
        byref(result),
        error,
        byref(bad_argument),
    )
    return from_variant(result)
