"""What has come ahead of its turn.

It waits here, not in QuickFIX, whose queue has no bound and is emptied in one call.
"""

from sortedcontainers import SortedDict

ACTED_ON = b""  # in place of a message that could not wait, and now only has to be counted


class Gap:
    def __init__(self, room: int) -> None:
        self.room = room  # in bytes, like `size`
        self.highest = 0  # that the client is known to have sent
        self.size = 0
        self.turned_away = 0
        self._held: SortedDict[int, bytes] = SortedDict()
        self._asked_through = 0

    def hold(self, number: int, data: bytes) -> bool:
        """False if there is no room. The message is then asked for again, like a lost one."""
        self.highest = max(self.highest, number)
        if number in self._held:
            return True
        if self.size + _weight(data) > self.room:
            self.turned_away += 1
            return False
        self._held[number] = data
        self.size += _weight(data)
        return True

    def release(self, expected: int) -> bytes | None:
        """The message whose turn it is, if it is here. Those that were passed over are dropped."""
        while self.size and self._held.peekitem(0)[0] <= expected:
            number, data = self._held.popitem(0)
            self.size -= _weight(data)
            if number == expected:
                return data
        return None

    def forget_messages(self) -> None:
        self._held.clear()
        self.size = 0

    def is_unasked(self, expected: int) -> bool:
        """Is a message missing that the last ResendRequest was not sent for?"""
        return self._asked_through < expected <= self.highest

    def note_request(self) -> None:
        self._asked_through = self._held.peekitem(0)[0] - 1 if self._held else self.highest


def _weight(data: bytes) -> int:
    return len(data) or 64
