"""The one table of column names that we know, and the two ways to look a name up in it."""

import re
from functools import lru_cache
from typing import NamedTuple

from premarshal.formats.words import plain

_ACCENTS = str.maketrans("äöüéß", "aoues")
_SIDES = re.compile("wid|length|left|right|front|back")

# A *field* comes from one column, which is known by its whole name. Each string is a rank: a name
# of an earlier rank wins over one of a later rank.
FIELDS = {
    "container": ("container cntr ctr cont ctn unit box equipment", "id"),
    "zone": ("zone area",),
    "block": ("block blk",),
    "bay": ("bay",),
    "row": ("row stack", "column col lane"),
    "tier": ("tier", "level layer"),
    "slot": ("slot slotcode position location pos",),
    "length": ("length len size feet ft sz", "iso isocode isotype sizetype sztp type teu"),
    "priority": (
        "priority prio",
        "loadsequence loadseq loadingsequence loadorder loadingorder",
        "departure etd departuretime departuredate departuredatetime departuredateandtime "
        "etddate etdtime pickup pickuptime pickupdate duedate",
        "cutoff cutoffdate cutofftime closing closingdate closingtime sailing sailingdate "
        "deadline pickupwindow pickupslot appointment appointmenttime timewindow",
        "sequence seq",
        "order group rank",
    ),
}
DATED, VAGUE = (2, 3), (4, 5)  # of the priority's ranks

# A *topic* is what a column says about a container. It is known by any words in the name, and the
# first topic that fits wins. A leading ! marks a name whose "no" is the topic's "yes".
_TOPICS = (
    ("party", "locode unlocode nextstop laststop holder holding"),
    ("hold", "!release !cleared !clearance !movable !moveable !canmove !freigabe"),
    (
        "hold",
        "hold held stop stopped blocked lock locked impediment embargo detained quarantine nomove "
        "donotmove sperre gesperrt zollsperre bloqueo bloqueado bloque blokkade geblokkeerd",
    ),
    ("vessel", "vessel vsl ship voyage voy schiff"),
    ("off", "nor unplugged nonoperating reeferoff poweroff"),
    (
        "power",
        "power plug plugged live connected reeferactive activereefer reeferrunning operatingreefer",
    ),
    ("temperature", "temp temperatur setpoint"),
    ("reefer", "reefer rf refrigerated frigo kuhl kuehl"),
    ("dangerous", "imdg imo haz hazard hazmat dg dgr danger un undg adr gefahr peligros"),
    (
        "out-of-gauge",
        "oog ooh oh ow outofgauge overheight overhigh overwidth overwide overlength oversize "
        "overdim overhang overtop overleft overright overfront overback uberhohe ubermass "
        "nostack donotstack toponly topstow unstackable !stackable !ingauge",
    ),
    ("party", "next planned expected estimated"),
    ("departed", "departed gone atd gateout gatedout outgate timeout dateout outdate"),
    ("departed", "!inyard !onsite !instock !onterminal !present"),
    ("empty", "fe fullempty empty mt mty !full !laden"),
    ("quantity", "weight wt kg vgm tare gross net mass gewicht height width days hours dwell age"),
    ("length", "length len size feet ft sz sztp iso teu lange laenge longueur grosse taille"),
    ("type", "type typ tipo kind equipment eqp"),
    ("status", "status state customs zoll"),
    (
        "party",
        "line owner operator carrier agent pod pol port dest destination origin booking customer "
        "shipper consignee haulier",
    ),
    ("sequence", "seq sequence loadorder loadingorder loadseq loadsequence"),
    ("date", "date datum time day eta etd departure cutoff pickup due closing sailing deadline"),
    ("remark", "remark note comment cargo commodity goods category class"),
    (
        "harmless",
        "priority order transhipment transshipment import export soc seal sealed weighed paid "
        "invoiced inspected checked cleaned damage highcube hc fecha",
    ),
)

# These topics must be about the container itself, unlike a Lot size or a Truck status.
_PLAIN_TOPICS = ("length", "type", "status")
_PLAIN_WORD = re.compile(
    r"(container|cntr|ctr|cont|unit|box|eq|nom|nominal|code|class|group|category|current|yard|"
    r"stock|inventory|transit|t|tp|in|m|cm|mm|s|\d|"
    + "|".join(names.replace(" ", "|") for topic, names in _TOPICS if topic in _PLAIN_TOPICS)
    + ")+"
)

_RANKS = {
    name: (field, rank)
    for field, ranks in FIELDS.items()
    for rank, names in enumerate(ranks)
    for name in names.split()
}
# Any other word before a place could mean another place: Vessel bay, Planned position.
_HERE = re.compile(r"^(yard|current|curr?|actual|present|storage|cy|container|cntr|unit|stack)+")
_PAST = re.compile(
    r"arriv|\b(in|eta|ata|inbound|previous|last|prev)\b|gatein|disch|receiv|creat|updat"
)
_DATE_NAME = re.compile(r"dat[eu]|time|day|etd|depart|cutoff|pickup|due|clos|sail|deadline|fecha")
_AFFIXES = re.compile(
    r"^(is|has|on|customs|line|non)|(flag|code|class|status|ind|type|no|nr|number|yn|reason|s)$"
)


class Topic(NamedTuple):
    """What a column is about; "" if we do not know."""

    name: str = ""
    inverted: bool = False  # as in Released or Non-hazardous, where "no" marks the container


def words_of(name: str) -> list[str]:
    """A column's name word by word, without any remark in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*", "", name[:100]))
    return [word for part in re.split(r"[\W_]+", spaced) if (word := plain(part))]


def is_past(name: str) -> bool:
    """Whether a column's dates say when a container came, and not when it leaves."""
    return bool(_PAST.search(" ".join(words_of(name))))


def names_dates(name: str) -> bool:
    """Whether plain numbers under this name are likely to be dates."""
    return bool(_DATE_NAME.search(plain(name)))


def field_of(name: str) -> tuple[str, float] | None:
    """The field and rank. "Container No.", "Current bay" and "Vessel ETD (UTC)" all have one."""

    def listed(bare: str) -> tuple[str, int] | None:
        return _RANKS.get(bare) or _RANKS.get(re.sub(r"(number|nbr|num|no|nr|id)$", "", bare))

    words = words_of(name)
    if found := listed(bare := "".join(words)) or listed(bare.removeprefix("yard")):
        return found
    for start in range(1, len(words)):
        if found := listed("".join(words[start:])):
            field, rank = found
            here = _HERE.fullmatch("".join(words[:start])) and field != "container"
            if here or (field == "priority" and rank < VAGUE[1] and not is_past(name)):
                return field, max(rank, DATED[1]) if field == "priority" else rank + 0.5
    return None


@lru_cache(maxsize=4096)
def topic_of(name: str) -> Topic:
    """A known name matches up to three words in a row; from five letters on, also their start."""
    words = words_of(re.sub(r"[()\[\]]", " ", name).translate(_ACCENTS))
    for topic, names in _TOPICS:
        for start, size in ((start, size) for size in (3, 2, 1) for start in range(len(words))):
            run = "".join(words[start : start + size])
            for known in names.split():
                bare = known.lstrip("!")
                if bare in (run, _AFFIXES.sub("", run)) or (
                    len(bare) > 4 and size == 1 and run.removeprefix("non").startswith(bare)
                ):
                    if topic in _PLAIN_TOPICS and not all(map(_PLAIN_WORD.fullmatch, words)):
                        return Topic("remark")
                    before = words[start - 1] if start else ""
                    negated = before in ("no", "non", "not") or run.startswith(f"non{bare}")
                    return Topic(topic, negated != (known != bare))
    return Topic()


def tells_overheight(name: str) -> bool:
    """Whether a column of this name would show cargo that sticks out above. Overwidth would not."""
    words = "".join(words_of(name.translate(_ACCENTS)))
    if topic_of(name).name != "out-of-gauge" or _SIDES.search(words):
        return False
    return bool(re.search("oo[gh]|^oh|gauge|over(height|high|top|size|dim)|ber(hohe|mas)", words))
