"""The header fields that address a desk or a third party. A reply sends them back reversed."""

from jpvenue.core.orders import Route
from jpvenue.protocols.fix.codec import Fields, encode
from jpvenue.protocols.text import printable

# SubID; OnBehalfOf and DeliverTo, by CompID and by SubID; and the two kinds of LocationID.
_PAIRS = {"50": "57", "115": "128", "116": "129", "142": "143", "144": "145"}
_OPPOSITE = _PAIRS | {back: forth for forth, back in _PAIRS.items()}
TAGS = frozenset(_OPPOSITE)


def way_back(request: Fields) -> Route:
    if TAGS.isdisjoint(request):
        return ()
    present = (tag for tag in _OPPOSITE if request.get(tag))
    return tuple((_OPPOSITE[tag], printable(request[tag])) for tag in present)


def header_of_reply(request: Fields) -> str:
    return encode(way_back(request))
