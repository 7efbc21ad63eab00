"""What every component has: what it costs, how long it lasts, and how much of it there may be."""

from dataclasses import dataclass

from storage_xl.declare import PLACEHOLDER, Inputs, Need, Nested, Number, Usual, fraction, when_given

ISLAND = "Microgrids.py's island example; get quotes"
THESIS = "Kleist (2012)"


@dataclass(frozen=True)
class Kind:
    """A kind of equipment. `name` begins the names of its inputs, and `noun` is its word in a sentence."""

    name: str
    label: str
    noun: str
    size_unit: str
    item: str
    colour: str

    @property
    def size_key(self) -> str:
        """Its size in the summary and in tables."""
        return f"{self.name}_{self.size_unit.lower()}"

    def input(self, field: str) -> str:
        """The name of the input behind a field of its Equipment, for a message or a case."""
        return f"{self.name}_{field}"

    def is_allowed(self, inputs: Inputs) -> bool:
        """Whether the search may buy it, or a quote has it."""
        return inputs[self.input("max_size")] != 0 or any(quote[self.size_key] for quote in inputs["designs"])

    @property
    def allowed(self) -> Need:
        bounds = tuple(self.input(field) for field in ("min_size", "max_size"))
        return Need(self.is_allowed, f"raise or clear {self.input('max_size')}", bounds)


PV = Kind("pv", "Solar PV", "solar PV", "kW", "panel", "E69F00")
WIND = Kind("wind", "Wind", "wind", "kW", "turbine", "56B4E9")
BATTERY = Kind("battery", "Battery", "battery", "kWh", "battery", "009E73")
GENERATOR = Kind("generator", "Generator", "generator", "kW", "generator set", "66707A")
CONVERTER = Kind("converter", "Inverter", "inverter", "kW", "inverter", "CC79A7")
KINDS = (PV, WIND, BATTERY, GENERATOR, CONVERTER)  # those of which Inputs describes one
OTHER_SOURCE = Kind("other", "Other source", "other source", "kW", "source", "0072B2")
STORE = Kind("store", "Store", "store", "kWh", "store", "7B52AB")

SEARCHING = Need(lambda inputs: inputs["method"] != "evaluate", "set method to optimise", ("method",))
STEP_BY_STEP = Need(lambda inputs: inputs["method"] != "cascade", "set method to optimise", ("method",))


@dataclass(frozen=True)
class Equipment:
    """Sizes are in kW, or kWh for a battery, and prices are per size unless they are for a unit."""

    price: float
    fixed_om: float
    life_years: float | None
    unit_size: float
    min_size: float | None
    max_size: float | None
    replacement_price: float | None
    owned_size: float
    owned_life_left: float
    unit_price: float = 0.0
    unit_inverter_price: float = 0.0
    installation: float = 0.0
    variable_om: float = 0.0
    incentive: float = 0.0
    incentive_years: int = 0
    price_change: float = 0.0

    @property
    def capital_per_size(self) -> float:
        for_units = (self.unit_price + self.unit_inverter_price) / (self.unit_size or 1)
        return for_units + self.price + self.installation

    @property
    def replacement_per_size(self) -> float:
        return self.capital_per_size if self.replacement_price is None else self.replacement_price

    @property
    def is_allowed(self) -> bool:
        return self.max_size != 0

    @property
    def is_required(self) -> bool:
        return bool(self.min_size or self.owned_size)


def equipment_inputs(
    kind: Kind, price: float, fixed_om: float, life_years: float | None, usual_unit: Usual | None = None
) -> Nested:
    """The declarations of one kind's Equipment, with its defaults."""
    label, size, name = kind.label, kind.size_unit, kind.input
    per_size, source = f"per {size}", ISLAND if price else ""
    price_help = "Delivered, with all that grows with its size."
    if not price:
        price_help = "The battery's inverter-charger. With 0 and no largest size, its power has no limit."
    declarations = [
        Number(name("price"), f"{label} price", price, price_help, per_size, source=source),
        Number(
            name("fixed_om"),
            f"{label} O&M",
            fixed_om,
            "Operation and maintenance, paid each year.",
            f"{per_size} a year",
            source=source,
        ),
        Number(
            name("life_years"),
            f"{label} life",
            life_years,
            "It is replaced after this.",
            "years",
            blank="unlimited, so its whole cost is salvaged" if life_years else "set by running hours alone",
            source=source or PLACEHOLDER,
            minimum=0.01,
            usual=Usual(1, 100, "", "Enter years, not hours or cycles."),
        ),
        Number(
            name("unit_size"),
            f"Size of one {kind.item}",
            0,
            "Only whole ones are bought. 0: any size.",
            size,
            usual=usual_unit,
        ),
        Number(name("min_size"), f"{label}: at least", 0, "Equal bounds fix the size.", size, "0", needs=(SEARCHING,)),
        Number(name("max_size"), f"{label}: at most", None, "0 leaves it out.", size, "no limit"),
        Number(
            name("replacement_price"),
            f"{label} replacement price",
            None,
            "Salvage is a share of it too.",
            per_size,
            "the first cost",
            needs=() if kind in (BATTERY, GENERATOR) else (_is_replaced_or_salvaged(kind),),
        ),
        *([_price_change(kind)] if kind in (PV, BATTERY) else []),
        *([] if kind is CONVERTER else _thesis_costs(kind)),
        Number(
            name("owned_size"), f"{label} already owned", 0, "Kept, and costs no capital until it is replaced.", size
        ),
        fraction(
            name("owned_life_left"),
            f"Life left in the owned {kind.noun}",
            1,
            "0.5 if it is half worn.",
            positive=True,
            needs=(when_given(name("owned_size")),),
        ),
    ]
    return Nested(Equipment, {each.name.removeprefix(f"{kind.name}_"): each for each in declarations})


def _price_change(kind: Kind) -> Number:
    return fraction(
        kind.input("price_change"),
        f"{kind.label} price change",
        0,
        "Above inflation, for later additions and replacements. -0.02 is a fall of 2% a year.",
        unit="fraction a year",
        minimum=-0.5,
        maximum=0.5,
        usual=Usual(high=0.1),
        needs=() if kind is BATTERY else (_is_bought_again(kind),),
    )


def _is_bought_again(kind: Kind) -> Need:
    life = kind.input("life_years")

    def holds(inputs: Inputs) -> bool:
        wears_out = inputs[life] is not None and inputs[life] < inputs["project_years"]
        is_partly_worn = inputs.has(kind.input("owned_size")) and inputs[kind.input("owned_life_left")] < 1
        return wears_out or is_partly_worn or inputs["build_years"] != "1"

    return Need(holds, f"give more build_years, or a {life} shorter than the project's life")


def _is_replaced_or_salvaged(kind: Kind) -> Need:
    """For equipment that only age wears out."""
    life = kind.input("life_years")
    return Need(
        lambda inputs: inputs[life] != inputs["project_years"] or inputs.has(kind.input("owned_size")),
        f"give a {life} other than the project's life",
    )


def _thesis_costs(kind: Kind) -> list[Number]:
    """The further kinds of cost in Kleist's model."""
    label, size, item, name = kind.label, kind.size_unit, kind.item, kind.input
    counted = "stored" if kind is BATTERY else "produced"
    incentive_unit = "per kWh of size a year" if kind is BATTERY else "per kWh produced"
    added = f"Added to the price per {size}."
    incentive, years = name("incentive"), name("incentive_years")
    return [
        Number(name("unit_price"), f"Price of one {item}", 0, f"{added} Needs the size of one.", "each"),
        Number(name("unit_inverter_price"), f"Inverter for one {item}", 0, f"{added} Needs the size of one.", "each"),
        Number(name("installation"), f"{label} installation", 0, added, f"per {size}"),
        Number(name("variable_om"), f"{label} variable O&M", 0, f"On each kWh {counted}.", "per kWh"),
        Number(
            incentive,
            f"{label} incentive",
            0,
            "A subsidy or tax credit, paid yearly.",
            incentive_unit,
            needs=(when_given(years),),
        ),
        Number(
            years, f"{label} incentive lasts", 0, "From the start.", "years", whole=True, needs=(when_given(incentive),)
        ),
    ]
