"""Puts a virtual instrument on a TCP port of this machine, with a cable that can go wrong."""

import select
import socket
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal, Self

Fault = Literal["silent", "late", "garbled", "unplugged"]

GARBLE = bytes(byte if byte in b"\r\n" else byte ^ 0x80 for byte in range(256))


class Device(ABC):
    announce: Callable[[bytes], None] | None = None
    """Sends something that nobody asked for. The server sets it."""

    @abstractmethod
    def answer(self, received: bytearray) -> bytes:
        """Takes every whole message out of `received`, acts on it, and returns the replies."""


def take_lines(received: bytearray, end: bytes) -> list[str]:
    *lines, rest = received.split(end)
    received[:] = rest
    return [line.decode("latin-1") for line in lines]


@dataclass
class Client:
    received: bytearray = field(default_factory=bytearray)
    overdue: bytes = b""


class LoopbackServer:
    """Serves `device` on `port` inside a `with` block. `fault` can be set at any time:

    - silent: the device hears nothing and says nothing.
    - late: it obeys, but each reply comes only when the next one is due.
    - garbled: it obeys, but its replies are corrupt.
    - unplugged: every connection is cut, old or new.
    """

    def __init__(self, device: Device) -> None:
        self.device = device
        self.port = 0
        self._fault: Fault | None = None
        self._clients: dict[socket.socket, Client] = {}
        self._lock = threading.RLock()

    def __enter__(self) -> Self:
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.setblocking(False)
        self.port = self._listener.getsockname()[1]
        self._stop, self._stopped = socket.socketpair()
        self._thread = threading.Thread(target=self._serve, name=type(self.device).__name__, daemon=True)
        self._thread.start()
        self.device.announce = self._announce
        return self

    def __exit__(self, *_: object) -> None:
        self.device.announce = None
        self._stop.close()
        self._thread.join()
        for connection in (self._listener, self._stopped, *self._clients):
            connection.close()
        self._clients.clear()

    @property
    def fault(self) -> Fault | None:
        return self._fault

    @fault.setter
    def fault(self, fault: Fault | None) -> None:
        with self._lock:
            self._accept()
            self._fault = fault
            if fault == "unplugged":
                for connection in self._clients:
                    cut(connection)

    def _serve(self) -> None:
        while True:
            with self._lock:
                watched = [self._stopped, self._listener, *self._clients]
            # The time-out picks up a client that another thread accepted meanwhile.
            ready, _, _ = select.select(watched, [], [], 0.05)
            if self._stopped in ready:
                return
            with self._lock:
                for connection in ready:
                    if connection is self._listener:
                        self._accept()
                    else:
                        self._hear(connection)

    def _accept(self) -> None:
        with suppress(OSError):  # nobody else is waiting
            while True:
                connection, _ = self._listener.accept()
                self._clients[connection] = Client()
                connection.settimeout(1)
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                if self._fault == "unplugged":
                    cut(connection)

    def _hear(self, connection: socket.socket) -> None:
        try:
            data = connection.recv(1 << 16)
        except OSError:
            data = b""
        if not data:
            del self._clients[connection]
            connection.close()
        elif self._fault not in ("silent", "unplugged"):
            received = self._clients[connection].received
            received += data
            if reply := self.device.answer(received):
                self._say(connection, reply)

    def _announce(self, message: bytes) -> None:
        with self._lock:
            self._accept()  # a client that has only just connected must hear it too
            if self._fault not in ("silent", "unplugged"):
                for connection in self._clients:
                    self._say(connection, message)

    def _say(self, connection: socket.socket, reply: bytes) -> None:
        client = self._clients[connection]
        if self._fault == "garbled":
            reply = reply.translate(GARBLE)
        due, client.overdue = (client.overdue, reply) if self._fault == "late" else (client.overdue + reply, b"")
        with suppress(OSError):
            connection.sendall(due)


def cut(connection: socket.socket) -> None:
    """The serving thread then sees the connection end, and closes it."""
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
