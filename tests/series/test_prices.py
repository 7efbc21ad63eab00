"""Spot prices in the layouts of the exchanges, with invented values, across each change of the clock."""

import json

import numpy as np
import pandas as pd
import pytest

import storage_xl
from storage_xl import InputError, read_series
from storage_xl.series import Cells, read_grids, read_one_of

DOTS, SLASHES = "%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M:%S"


def german(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def entsoe(rows):
    yield '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|DE-LU"'
    for start, end, price in rows:
        if start.hour == 3 and start.day == 26 and not start.minute:
            yield '"26.03.2023 02:00 - 26.03.2023 03:00","",""'
        yield f'"{start:{DOTS}} - {end:{DOTS}}","{price}","EUR"'


def entsoe_with_sequences(rows):
    yield (
        '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Period (CET/CEST)",'
        '"Intraday Price (EUR/MWh)"'
    )
    for start, end, price in rows:
        zone = f" ({start:%Z})" if (start.day, start.hour) == (29, 2) else ""
        for sequence in (1, 2):
            period = f"{start:{SLASHES}}{zone} - {end:{SLASHES}}{zone}"
            yield f'"{period}","BZN|DE-LU","Sequence Sequence {sequence}","{price * sequence}","",""'


def entsoe_xml(rows):
    first, last = (f"{time.tz_convert('UTC'):%Y-%m-%dT%H:%MZ}" for time in (rows[0][0], rows[-1][1]))
    yield '<Publication_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:3">'
    yield f"<TimeSeries><Period><timeInterval><start>{first}</start><end>{last}</end></timeInterval>"
    yield f"<resolution>PT{(rows[0][1] - rows[0][0]).seconds // 60}M</resolution>"
    for position, (_, _, price) in enumerate(rows, 1):
        if position == 1 or price != rows[position - 2][2]:
            yield f"<Point><position>{position}</position><price.amount>{price}</price.amount></Point>"
    yield "</Period></TimeSeries></Publication_MarketDocument>"


def smard(rows):
    yield "Datum von;Datum bis;" + ";".join(
        f"{area} [€/MWh] Originalauflösungen" for area in ("Deutschland/Luxemburg", "Belgien", "DE/AT/LU")
    )
    yield from (f"{start:{DOTS}};{end:{DOTS}};{german(price)};{german(price + 5)};-" for start, end, price in rows)


def smard_in_english(rows):
    yield "Date;Start;End;Germany/Luxembourg [€/MWh] Calculated resolutions"
    yield from (f"{start:%b %d, %Y;%I:%M %p};{end:%I:%M %p};{price:,.2f}" for start, end, price in rows)


def nord_pool(rows):
    yield "Delivery Start (CET);Delivery End (CET);SE3 Price (EUR)"
    yield from (f"{start:{DOTS}:%S};{end:{DOTS}:%S};{price}" for start, end, price in rows)


def nord_pool_json(rows):
    entries = [
        {"deliveryStart": utc(start), "deliveryEnd": utc(end), "entryPerArea": {"NO1": price}}
        for start, end, price in rows
    ]
    yield json.dumps({"market": "DayAhead", "multiAreaEntries": entries, "currency": "EUR"})


def utc(time):
    return f"{time.tz_convert('UTC'):%Y-%m-%dT%H:%M:%SZ}"


def octopus_json(rows):
    results = [
        {"value_exc_vat": price / 10.5, "value_inc_vat": price / 10, "valid_from": utc(start), "valid_to": utc(end)}
        for start, end, price in reversed(rows)
    ]
    yield json.dumps({"count": len(rows), "next": None, "results": results})


def octopus_bare(rows):
    yield from (f"{utc(start)},{start:%H:%M},C,London,{price / 10}" for start, _, price in rows)


def octopus_table(rows):
    yield "Period from,Period to,Agile Import price (p/kWh),Agile Export price (p/kWh)"
    yield from (f"{utc(start)},{utc(end)},{price / 10},3.1" for start, end, price in rows)


def in_cents(rows):
    yield "Zeit;Börsenpreis (ct/kWh)"
    yield from (f"{start.isoformat()};{german(price / 10)}" for start, _, price in rows)


LAYOUTS = [
    *(entsoe, entsoe_with_sequences, entsoe_xml, smard, smard_in_english, nord_pool, nord_pool_json),
    *(octopus_json, octopus_bare, octopus_table, in_cents),
]


def market(first, step):
    bounds = pd.date_range(first, pd.Timestamp(first) + pd.Timedelta(days=3), freq=step, tz="Europe/Berlin")
    prices = np.random.default_rng(0).uniform(-50, 200, len(bounds) - 1).round(1)
    prices[5:8] = -500, 1234.5, 1234.5
    return list(zip(bounds[:-1], bounds[1:], prices.tolist(), strict=True))


@pytest.mark.parametrize(("first", "step"), [("2023-03-25", "h"), ("2023-10-28", "15min"), ("2023-07-13", "h")])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_price_of_a_kwh_at_the_right_moment(layout, first, step, text_file):
    rows = market(first, step)
    found = read_series(text_file(list(layout(rows))))
    assert found.tolist() == pytest.approx([price / 1000 for _, _, price in rows])
    assert (found.index[0], found.index[-1], found.attrs["unit"]) == (rows[0][0], rows[-1][0], "per kWh")
    assert len(found.attrs["warnings"]) == (layout is smard)


def test_areas_under_a_title_are_asked_about(text_file):
    rows = market("2023-10-28", "h")
    lines = [f"{start:%d-%m-%Y;%H}\xa0-\xa0{(start.hour + 1) % 24:02};1;{german(price)}" for start, _, price in rows]
    path = text_file(["Elspot Prices in DKK/MWh;;;", "Data was last updated 31-12-2023;;;", ";Hours;SYS;DK1", *lines])
    with pytest.raises(InputError, match='"SYS", "DK1"'):
        read_series(path)
    assert read_series(path, "DK1").tolist() == pytest.approx([price / 1000 for _, _, price in rows])


def test_areas_under_a_second_row_of_headings():
    rows = market("2023-07-13", "h")
    cells = [[f"{start:{DOTS}:%S}", f"{end:{DOTS}:%S}", 1.0, price] for start, end, price in rows]
    head = [["Delivery Start (CET)", "Delivery End (CET)", "Price (EUR)", ""], ["", "", "NO1", "NO2"]]
    found = read_one_of(Cells([*head, *cells], "SpotPrices"), {"spot_price": "price"}, column="NO2")[1]
    assert found.index[0] == rows[0][0] and found.iloc[0] == pytest.approx(rows[0][2] / 1000)


@pytest.mark.parametrize(("unit", "price"), [("EUR/MWh", 0.08), ("per kWh", 80), ("pence", 0.8), ("øre/kWh", 0.8)])
def test_a_price_without_a_unit_is_asked_about(unit, price, text_file):
    path = text_file(["Time,Price", *(f"2023-05-01 {hour}:00,80" for hour in range(24))])
    with pytest.raises(InputError, match="unit="):
        read_series(path)
    assert read_series(path, unit=unit).mean() == pytest.approx(price)


def test_a_price_beside_a_load_is_read_only_when_it_is_wanted(text_file, tmp_path):
    path = text_file(["Time,Use (kWh),Unit rate (p/kWh)", *(f"2023-05-01 {h}:00,{h % 3},25" for h in range(24))])
    assert (read_series(path).mean(), read_series(path, "Unit rate").mean()) == (1, 0.25)
    book = storage_xl.new("offgrid", tmp_path / "site.xlsx", load_kw=path, spot_price=path, grid_import_kw=10)
    assert read_grids(book)["SpotPrices"][-1][1] == 0.25
