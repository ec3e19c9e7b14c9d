"""The sockets that a simulator opens by itself, and where they may lead."""

from __future__ import annotations

import socket
from collections.abc import Callable, Iterable
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network
from typing import NamedTuple

from .errors import SimulatorError
from .reactor import logger
from .stream import Stream

# What waits for a receiver that is slow to connect or to read. Later frames are lost.
_MOST_UNSENT = 65536


class Destination(NamedTuple):
    host: str
    port: int


class Destinations:
    """Loopback, and the networks that the user allows. Any client can set an upload address."""

    def __init__(self, allowed: Iterable[str] = ()) -> None:
        try:
            names = [allowed] if isinstance(allowed, str) else allowed
            self._networks = [IPv4Network(name, strict=False) for name in names]
        except ValueError as error:
            raise SimulatorError(
                f"cannot allow uploads there: {error}; give an IPv4 address, or a network such as "
                "192.0.2.0/24"
            ) from None
        self._refused: IPv4Address | None = None
        #: The simulator's own address, if it listens on just one.
        self.source = ""

    def admit(self, address: IPv4Address, port: int) -> Destination | None:
        if address.is_unspecified or not port:
            return None
        if address.is_loopback or any(address in network for network in self._networks):
            return Destination(str(address), port)
        if address != self._refused:
            self._refused = address
            logger.warning("not uploading to %s, which is neither loopback nor allowed", address)
        return None

    def open(self, kind: socket.SocketKind, to: Destination, own_port: int | None) -> socket.socket:
        """A socket on the device's own port, or on any other if that one is taken."""
        sock = socket.socket(socket.AF_INET, kind)
        sock.setblocking(False)
        is_local = IPv4Address(to.host).is_loopback
        host = (self.source or "127.0.0.1") if is_local else ""
        # A receiver that has yet to start must find its port free.
        for port in (own_port, 0) if own_port and own_port != to.port else (0,):
            with suppress(OSError):
                sock.bind((host, port))
                break
        return sock


class UdpSender:
    def __init__(self, destinations: Destinations, own_port: int | None) -> None:
        self._destinations = destinations
        self._own_port = own_port
        self._socket: socket.socket | None = None
        self._to: Destination | None = None

    def send(self, to: Destination, data: bytes) -> None:
        with suppress(OSError):
            if self._socket is None or to != self._to:
                self.close()
                self._socket = self._destinations.open(socket.SOCK_DGRAM, to, self._own_port)
                self._to = to
            self._socket.sendto(data, to)

    def close(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None


class TcpSender:
    """Connects when there is something to send, and again after the connection is lost."""

    def __init__(
        self,
        destinations: Destinations,
        own_port: int | None,
        received: Callable[[bytes], object] = lambda data: None,
    ) -> None:
        self._destinations = destinations
        self._own_port = own_port
        self._received = received
        self._stream: Stream | None = None
        self._to: Destination | None = None

    def is_open(self, to: Destination) -> bool:
        return self._stream is not None and not self._stream.closed and to == self._to

    def send(self, to: Destination, data: bytes) -> None:
        if not self.is_open(to):
            self._connect(to)
        if self._stream and len(self._stream.unsent) < _MOST_UNSENT:
            self._stream.send(data)

    def close(self) -> None:
        if self._stream:
            self._stream.close()
            self._stream = None

    def _connect(self, to: Destination) -> None:
        self.close()
        with suppress(OSError):
            sock = self._destinations.open(socket.SOCK_STREAM, to, self._own_port)
            # A failure shows at the first write.
            sock.connect_ex(to)
            self._stream, self._to = Stream(sock, self._received, connecting=True), to
