"""A connection to a daemon."""
import itertools
import os
from typing import Any, Literal

from .errors import result_of
from .session import Session, Source, milliseconds
from .transport import StreamTransport, Transport, open_address, start_private_daemon

PRIVATE_DAEMON_FLAGS = ["--stdio", "--private", "--log-level=error"]


class Client:
    """Made by `connect`. It is a context manager, and threads may share it."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self._ids = itertools.count(1)

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the connection, and waits for a private daemon to exit."""
        self._transport.close()

    def call(self, method: str, /, **params: Any) -> Any:
        """Calls any method of the protocol, with JSON values. Parameters that are None are left out."""
        given = {name: value for name, value in params.items() if value is not None}
        request = {"jsonrpc": "2.0", "id": next(self._ids), "method": method, "params": given}
        return result_of(self._transport.exchange(request))

    def session(self, *sources: Source, persist: Literal["readwrite", "read", "off"] | None = None,
                memory_mb: int | None = None, timeout: float | None = None, keep: bool = False) -> Session:
        """Opens a session, and loads the sources as `Session.load` does. `timeout` is in seconds."""
        opened = self.call("session.open", persist=persist, memory_mb=memory_mb,
                           timeout_ms=milliseconds(timeout), keep=keep or None)
        session = Session(self.call, opened["session"])
        try:
            if sources:
                session.load(*sources)
        except BaseException:
            session.close()
            raise
        return session

    def resume(self, session_id: str) -> Session:
        """Picks up a session that was opened with `keep`."""
        return Session(self.call, session_id)


def connect(address: str | None = None, *, token: str | None = None,
            ca_file: "str | os.PathLike[str] | None" = None, db: "str | os.PathLike[str] | None" = None,
            daemon: "str | os.PathLike[str]" = "slgd") -> Client:
    """Connects to `address`, or to SLG_CONNECT. With neither, starts `daemon` privately on the store `db`.

    `token` defaults to SLG_TOKEN. Certificates are checked against `ca_file`, SLG_CA_FILE or the system's.
    """
    if address and db:
        raise ValueError("db= is for a private daemon: one at an address has its own store")
    address = address or (None if db else os.environ.get("SLG_CONNECT"))
    if not address:
        store = ["--db", os.fspath(db)] if db else []
        return Client(start_private_daemon([os.fspath(daemon), *PRIVATE_DAEMON_FLAGS, *store]))
    token = token or os.environ.get("SLG_TOKEN")
    transport = open_address(address, token, ca_file or os.environ.get("SLG_CA_FILE") or None)
    client = Client(transport)
    try:
        if token and isinstance(transport, StreamTransport):
            client.call("auth.login", token=token)
    except BaseException:
        client.close()
        raise
    return client
