"""Warnings about inputs that are allowed, but are still the example's, had no effect, or disagree in scale."""

from storage_xl.core.network import Line, Network, Source, Storage
from storage_xl.declare import Inputs
from storage_xl.declare.doubts import unmet_need
from storage_xl.results import listed, rounded
from storage_xl.studies.prices import EFFICIENT, Price, out_of_line
from storage_xl.studies.regions.inputs import Question
from storage_xl.studies.regions.tables import LINES, REGIONS, SOURCES, STORAGE
from storage_xl.studies.technologies import currency_warnings

_WIDEST_LOADS = 900  # times: a load in MW beside one in kW
_LEAST_KW_PER_KM = 1.0  # nobody builds 500 km of line for less than 500 kW
_LONG_LINE_KM = 50
_LEAST_LIMIT = 0.005  # of the mean load, or of an hour of it
_LEAST_KW_OVER_KWH = 0.1  # a store's price per kW over that per kWh: a battery's is about 1
_MOST_KW_OVER_KWH = 1000  # pumped hydro's is about 25
_MOST_WHEN_LOSSY = 30_000  # hydrogen's is about 200 in a tank, and 1,000 to 10,000 in a cavern


def example_warnings(inputs: Inputs) -> list[str]:
    if inputs.is_changed(SOURCES.name):
        return []
    if inputs.is_changed(REGIONS.name):
        return ["The sources are still the example's made-up wind and sun. Enter your own on the Sources sheet."]
    return [
        "This is an example: two regions of Germany, with made-up wind and sun. Enter your own regions, sources and "
        "prices before you buy."
    ]


def unused_column_warnings(inputs: Inputs) -> list[str]:
    """One warning for all the columns that hold the user's own figures, and lack the same thing."""
    by_mend: dict[str, list[str]] = {}
    for table in (SOURCES, STORAGE, LINES):
        for column in table.columns if table.name not in inputs.unused else ():
            idle = {None, 0, 1, *(row.get(column.name) for row in (*table.default, *inputs.baseline[table.name]))}
            is_own = any(row[column.name] not in idle for row in inputs[table.name])
            if is_own and (need := unmet_need(column, inputs)):
                by_mend.setdefault(need.mend, []).append(f"{column.name} of {table.name}")
    return [
        f"{listed(names)} had no effect on this plan. To make {'them' if names[1:] else 'it'} count, {mend}."
        for mend, names in by_mend.items()
    ]


def library_warnings(question: Question) -> list[str]:
    pairs = zip(question.storage, question.storage_as_typed, strict=True)
    names = [row.name for row, typed in pairs if None in (typed.price_per_kw, typed.price_per_kwh)]
    return currency_warnings(names, question.money.currency)


def scale_warnings(question: Question, network: Network) -> list[str]:
    """One warning for all the prices and sizes that disagree."""
    doubts = [*_price_doubts(question), *_load_doubts(question, network), *_limit_doubts(network)]
    return [" ".join(doubts)] if doubts else []


def _price_doubts(question: Question) -> list[str]:
    prices = [Price(f"cost_per_kw of {row.name} in {row.region}", row.price_per_kw, 1000) for row in question.sources]
    # Technologies differ a thousandfold in either price, and far less in what some hours of storage cost.
    prices += [
        Price(f"the cost of {row.name}", row.price_per_kw + 4 * row.price_per_kwh, 1000) for row in question.storage
    ]
    for row in question.allowed_lines:
        # A short line's stations, and a thin one's poles, make it dear for each km.
        usual = 0.5 + 100 / row.length_km
        prices.append(Price(f"cost_per_kw_km of {row.from_region} to {row.to_region}", row.price_per_kw_km, usual))
    doubts = out_of_line(prices, "per kW, per kWh, or per kW and km")
    for store in question.storage:
        ratio = store.price_per_kw / store.price_per_kwh if store.price_per_kw and store.price_per_kwh else 1.0
        is_efficient = store.charge_efficiency * store.discharge_efficiency >= EFFICIENT
        if not doubts and not _LEAST_KW_OVER_KWH <= ratio <= (_MOST_KW_OVER_KWH if is_efficient else _MOST_WHEN_LOSSY):
            low = "power_cost_per_kw" if ratio < 1 else "energy_cost_per_kwh"
            doubts.append(
                f"{low} of {store.name} looks too low: a kW costs {rounded(ratio, 2)} times as much as a kWh. "
                "Is it per watt or watt-hour, or is the other per MW or MWh?"
            )
    return doubts


def _load_doubts(question: Question, network: Network) -> list[str]:
    means_kw = {name: kw for name, kw in zip(network.regions, network.load_kw.mean(axis=1), strict=True) if kw > 0}
    least, most = min(means_kw, key=means_kw.__getitem__), max(means_kw, key=means_kw.__getitem__)
    mend = "Is a load in MW or GW? Give load_kw in kW: 20 GW is 20000000."
    if means_kw[most] > _WIDEST_LOADS * means_kw[least]:
        return [f"The load of {most} is {rounded(means_kw[most] / means_kw[least], 2)} times that of {least}. {mend}"]
    total_kw = sum(means_kw.values())
    longest_km = max((row.length_km for row in question.allowed_lines), default=0.0)
    if longest_km >= _LONG_LINE_KM and total_kw < _LEAST_KW_PER_KM * longest_km:
        return [f"All the load is {rounded(total_kw)} kW, which is little for {longest_km:,g} km of line. {mend}"]
    return []


def limit_name(part: Source | Storage | Line, network: Network) -> str:
    if isinstance(part, Line):
        return f"max_kw of the line {part.name}"
    column = "max_kw" if isinstance(part, Source) else "max_kwh"
    return f"{column} of {part.name} in {network.regions[part.region]}"


def _limit(part: Source | Storage | Line) -> float:
    return part.most_kwh if isinstance(part, Storage) else part.most_kw


def _limit_doubts(network: Network) -> list[str]:
    means_kw = network.load_kw.mean(axis=1)
    least = _LEAST_LIMIT * means_kw[means_kw > 0].min()
    parts: tuple[Source | Storage | Line, ...] = (*network.sources, *network.stores, *network.lines)
    small = [limit_name(part, network) for part in parts if 0 < _limit(part) < least]
    if not small:
        return []
    verb = "are" if small[1:] else "is"
    return [f"{listed(small)} {verb} tiny beside the load. Is a limit in MW or GW? Give kW and kWh."]
