"""A FIX client with no session layer: each test says every number itself."""

import simplefix

from jpvenue.testing import FixMessage
from tests.support.model_client import frame
from tests.support.wire import dial, read_to_end


class RawClient:
    def __init__(self, venue, session="A"):
        self.line, self._session, self._parser = dial(venue), session, simplefix.FixParser()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.line.close()

    def send(self, kind, number, body=()):
        self.line.sendall(frame(kind, number, {49: self._session, **dict(body)}))

    def read(self):
        """None once the venue has closed the line."""
        while (message := self._parser.get_message()) is None:
            if not (data := self.line.recv(2048)):
                return None
            self._parser.append_buffer(data)
        return FixMessage((int(tag), value.decode("latin-1")) for tag, value in message.pairs)

    def ask(self, kind, number, body=()):
        self.send(kind, number, body)
        return self.read()

    def log_on(self, number, body=()):
        answer = self.ask("A", number, {98: 0, 108: 0, **dict(body)})
        assert (answer.type, self.read().type) == ("A", "h")
        return answer

    def finish(self):
        self.line.shutdown(1)
        read_to_end(self.line)
