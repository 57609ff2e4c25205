"""A FIX message, as the test client has received it."""

from collections.abc import Iterable, Iterator, Mapping

from jpvenue.protocols.fix.codec import SOH


class FixMessage(Mapping[int, str]):
    """Values by tag. Text that is not ASCII has one character for each byte."""

    def __init__(self, pairs: Iterable[tuple[int, str]]) -> None:
        self.pairs = list(pairs)
        self._values = dict(self.pairs)

    def __getitem__(self, tag: int) -> str:
        return self._values[tag]

    def __iter__(self) -> Iterator[int]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return "".join(f"{tag}={value}|" for tag, value in self.pairs)

    @property
    def type(self) -> str:
        return self[35]

    @property
    def is_status(self) -> bool:
        """Does it answer a question about an order, and tell of nothing new?"""
        return self.get(20) == "3" or self.get(150) == "I"

    def group(self, count_tag: int) -> list["FixMessage"]:
        """Its entries. The last one runs on to the end of the message."""
        if not int(self.get(count_tag, "0")):
            return []
        rest = self.pairs[[tag for tag, _ in self.pairs].index(count_tag) + 1 :]
        starts = [at for at, (tag, _) in enumerate(rest) if tag == rest[0][0]]
        return [FixMessage(rest[a:b]) for a, b in zip(starts, [*starts[1:], None], strict=True)]

    def encode(self) -> bytes:
        return "".join(f"{tag}={value}{SOH}" for tag, value in self.pairs).encode("latin-1")
