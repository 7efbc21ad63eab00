"""What a heading or a row's label says of the flow that it measures, in the languages of meter exports."""

import re

from storage_xl.series.phrases import words_of

_WORDS = {
    "load": r"loads?|demand|consum\w*|conso\w*|usage|use|used|\w*verbrauch|verbruik|last|lastgang|forbruk|forbrug"
    r"|forbrukning|kulutus|zuzycie|spotreba|generalusage|^(home|house)( k?wh?)?$",
    "import": r"import\w*|\w*bezug|delivered|purchased?|from grid|afname|levering|soutir\w*|prelev\w*|ae"
    r"|bought|osto|kopt\w*|買電\w*|offtake|prelie\w*|pobor|pobran\w*|odber|1 (8|29) \d",
    "output": r"pv|solar|wind|produ[ckz]\w*|generat\w*|yield|output|\w*ertrag|\w*erzeugung|opwek\w*|inverter|tot w"
    r"|pac|tuotanto",
    "export": r"export\w*|received|returned|inject\w*|terug\w*|\w*einspeis\w*|feed ?in|surplus|to grid|self ?consum\w*"
    r"|eigenverbrauch|autocons\w*|immess\w*|immission\w*|oddan\w*|exced\w*|vertid\w*|2 (8|29) \d"
    r"|sold|myynti|salt el|ruck(liefer|speis)\w*|injecao|injet\w*|inmatning|売電\w*|^as k ?wh",
    "price": r"\w*(price|preis|prijs)\w*|prix|precio|prezzo|\w*pris(er)?|\w*hinta\w*|cena\w*|spot|lmp|rrp|unit rate",
    "not electricity": r"\w*gas|gasver\w+|gaz|water|\w*wasser\w*|eau|agua|acqua|heat|warm(e|te)\w*|\w*[vw]arme|chaleur"
    r"|steam|fuel|reacti[vf]\w*|reattiva|blind\w*|capacitief|inductief|m3|therms?|k?varh?",
    "appliance": r"ev|car|charger|wallbox|cooling|heating|heater|hvac|pump|boiler|lighting|lights|pool|plug|backup"
    r"|critical|essential|aux\w*|standby|battery",
    "part": r"day|night|dag|nacht|\w*peak|shoulder|normaal|dal|piek|hoog|laag|low|high|ht|nt|hp|hc|tariff?|tarief"
    r"|[tle] ?[1-4]|phase|controlled|general|1 8 [1-4]",
    "whole": r"total\w*|totaal|sum|summe|gesamt\w*|all",
    "identity": r"id|entity|sensor|device|meter (no|number|nr)|serial|mprn|mpan|nmi|ean|esiid|prm|cups|account|station"
    r"|site|channel|lat|latitude|lon|longitude|^(meter|register)$",
    "remark": r"quality|status|flag|estimated?|duration|qn|code|day of (the )?week|weekday|holiday|season",
    "other quantity": r"temp\w*|volt\w*|[ad]c( \w+)? current|amps?|frequency|humidity|zenith|azimuth|elevation|angle",
}
_PATTERNS = {kind: re.compile(rf"\b({pattern})\b") for kind, pattern in _WORDS.items()}


def is_export(text: str) -> bool:
    """Whether the text names electricity that is sent to the grid."""
    is_other = re.search(r"self|eigen|autocons|price|credit|limit", words_of(text))
    return says(text, "export") and not is_other and not says(text, "not electricity", "import")


def could_be_export(text: str, beside: str) -> bool:
    """By its words, which may be unknown. Utilities that call the import consumption call the export production."""
    is_other = says(text, *_WORDS.keys() - {"output"}) or re.search(r"\bnet(to)?\b", words_of(text))
    return not is_other and not (says(text, "output") and says(beside, "import"))


def says(text: str, *kinds: str) -> bool:
    """Whether the text has a word of any of these kinds."""
    words = words_of(text)
    return any(_PATTERNS[kind].search(words) for kind in kinds)
