import pytest

from station.clock import VirtualClock
from station.errors import BenchFault
from station.language import verbatim


class Script(VirtualClock):
    """A transport that expects a list of (sent, reply) pairs, and a clock that notes each wait beside them."""

    def __init__(self):
        super().__init__()
        self.pairs = []
        self.unread = b""
        self.waits_after = []

    def expect(self, *pairs):
        assert not self.pairs, "the last exchange is unfinished"
        self.pairs = [(encoded(sent), encoded(reply)) for sent, reply in pairs]

    def wait(self, seconds, wake=None):
        if self.waits_after:
            self.waits_after[-1][1] += seconds

    def open(self):
        pass

    def close(self):
        self.unread = b""

    def write(self, data):
        assert self.pairs, f"{data} was not expected"
        sent, reply = self.pairs.pop(0)
        assert data == sent
        self.unread += reply
        self.waits_after.append([data, 0])

    def read(self, count):
        data, self.unread = self.unread[:count], self.unread[count:]
        return data

    def read_line(self, end):
        line, found, self.unread = self.unread.partition(end)
        if not found:
            raise BenchFault(verbatim("no answer"))
        return line

    def drain(self):
        return self.read(len(self.unread))


def encoded(message):
    return message.encode() if isinstance(message, str) else message or b""


@pytest.fixture
def script():
    script = Script()
    yield script
    assert not script.pairs, "some messages were never sent"
