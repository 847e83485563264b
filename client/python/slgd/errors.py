"""The exceptions of this package: one for each error of the protocol."""
from dataclasses import dataclass, fields
from typing import Any

from .terms import Term, decode


@dataclass(frozen=True)
class Frame:
    """A call that was under way. An asserted clause has no `source` or `line`."""
    predicate: str
    source: "str | None" = None
    line: "int | None" = None
    column: "int | None" = None
    text: "str | None" = None
    rule: "str | None" = None
    table: "str | None" = None
    times: int = 1

    def __str__(self) -> str:
        return self.predicate if self.line is None else f"{self.predicate} at {self.source}:{self.line}"


def frames_of(holder: dict[str, Any]) -> tuple[Frame, ...]:
    return tuple(Frame(**{field.name: item[field.name] for field in fields(Frame) if field.name in item})
                 for item in holder.get("backtrace", []))


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning about a source. Lines and columns count from 1."""
    severity: str
    source: str
    line: int
    column: int
    message: str
    backtrace: tuple[Frame, ...] = ()

    def __str__(self) -> str:
        return f"{self.source}:{self.line}:{self.column}: {self.severity}: {self.message}"


def diagnostics_of(holder: dict[str, Any]) -> list[Diagnostic]:
    return [Diagnostic(item["severity"], item["source"], item["line"], item["column"], item["message"],
                       frames_of(item))
            for item in holder.get("diagnostics", [])]


class Error(Exception):
    """The base of every exception here."""


class ConnectionFailed(Error, ConnectionError):
    """The daemon could not be started, reached, trusted or understood."""


class QueryClosed(Error):
    """More answers were asked of a query after its session had gone on to another."""


class ServerError(Error):
    """An error reply, with its JSON-RPC `code`, `message` and `data`."""

    def __init__(self, code: int, message: str, data: dict[str, Any]) -> None:
        super().__init__(code, message, data)
        self.code = code
        self.message = message
        self.data = data

    @property
    def backtrace(self) -> tuple[Frame, ...]:
        """The calls that were under way when a query raised or was stopped, innermost first."""
        return frames_of(self.data)

    @property
    def tables(self) -> list[dict[str, Any]]:
        """The predicates whose tables were growing when a query was stopped, largest first."""
        return list(self.data.get("tables", []))

    @property
    def advice(self) -> list[str]:
        """Sentences that suggest how to make a stopped query end."""
        return list(self.data.get("advice", []))

    def __str__(self) -> str:
        return self.message


class LoadError(ServerError):
    """A source or the goal does not load. The session is unchanged."""

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return diagnostics_of(self.data)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics)) or self.message


class PrologError(ServerError):
    """The goal raised an exception and did not catch it."""

    @property
    def term(self) -> "Term | None":
        return decode(self.data["term"]) if "term" in self.data else None


class TimeLimit(ServerError):
    """The time ran out. The session lives."""


class Cancelled(ServerError):
    """The query was cancelled. The session lives."""


class ResourceLimit(ServerError):
    """A limit on memory or size was reached. The session lives."""


class NoSuchSession(ServerError):
    """The session has ended, or belongs to another namespace."""


class SessionDied(ServerError):
    """The session's process died, or had to be killed."""


class NotAuthorised(ServerError):
    """The token is missing or wrong."""


class ServerBusy(ServerError):
    """The daemon has too many sessions, connections or queued requests."""


class VersionConflict(ServerError):
    """`if_version` is not the program's latest version, which is `data["version"]`."""


class NotFound(ServerError):
    """The namespace has no such program, version or job."""


_BY_CODE: dict[int, type[ServerError]] = {
    1001: LoadError, 1002: PrologError, 1003: TimeLimit, 1004: Cancelled, 1005: ResourceLimit,
    1006: NoSuchSession, 1007: SessionDied, 1008: NotAuthorised, 1009: ServerBusy,
    1010: VersionConflict, 1011: NotFound,
}


def result_of(reply: dict[str, Any]) -> Any:
    """The result in a reply; raises its error if it has one instead."""
    if "error" not in reply:
        return reply.get("result")
    error = reply["error"]
    raise _BY_CODE.get(error["code"], ServerError)(error["code"], error["message"], error.get("data") or {})
