"""Sessions, and the queries that run in them."""
import math
import os
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from .errors import (ConnectionFailed, Diagnostic, Error, NoSuchSession, QueryClosed, ServerError,
                     SessionDied, diagnostics_of)
from .files import Files, Source, encode_files, encode_sources, serve_sought
from .proofs import ProvedAnswer, Step, steps_of
from .terms import Answer, encode

LARGEST_PAGE = 4096


def milliseconds(seconds: float | None) -> int | None:
    return None if seconds is None else max(1, math.ceil(seconds * 1000))


def encode_bindings(bindings: Mapping[str, object] | None) -> dict[str, Any] | None:
    return {name: encode(value) for name, value in bindings.items()} if bindings else None


class Query(Iterator[Answer]):
    """The answers to a goal, computed as they are asked for.

    The first page holds one answer, and each later one twice as many, so little is computed that is not read.
    `output` is what the program has written so far, and `stats` its time and tables. `profile`, if one
    was asked for, is there once the query has ended or been closed.
    """

    def __init__(self, call: Callable[..., Any], timeout: float | None) -> None:
        self.stats: dict[str, float] = {}
        self.profile: dict[str, Any] | None = None
        self._call = call
        self._timeout_ms = milliseconds(timeout)
        self._answers: deque[dict[str, Any]] = deque()
        self._output: list[str] = []
        self._page_size = 1
        self._more = False
        self._error: Error | None = None

    @property
    def output(self) -> str:
        return "".join(self._output)

    def __enter__(self) -> "Query":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> "Query":
        return self

    def __next__(self) -> Answer:
        return Answer(self._take())

    def _take(self) -> dict[str, Any]:
        while not self._answers and self._more:
            self._fetch("query.next")
        if self._answers:
            return self._answers.popleft()
        error, self._error = self._error, None
        raise error or StopIteration

    def close(self) -> None:
        """Gives up the remaining answers."""
        self._answers.clear()
        self._error = None
        if self._more:
            self._more = False
            self.profile = self._call("query.close").get("profile")

    def _fetch(self, method: str, **params: Any) -> Any:
        self._more = False
        try:
            page = self._call(method, limit=self._page_size, timeout_ms=self._timeout_ms, **params)
        except ServerError as error:
            page = error.data
            if not page.get("answers"):
                raise
            self._error = error  # raised once the answers found before it have been read
        else:
            self._more = page["more"]
        self._page_size = min(2 * self._page_size, LARGEST_PAGE)
        self._answers.extend(page["answers"])
        self._output.append(page.get("output", ""))
        self.stats = page.get("stats", self.stats)
        self.profile = page.get("profile")
        for warning in page.get("warnings", []):
            warnings.warn(warning, RuntimeWarning, stacklevel=3)
        return page

    def _displace(self) -> None:
        if self._more:
            self._more = False
            self._error = QueryClosed("a session has one open query: read this one into a list before "
                                      "going on, or use a second session")


class Explanation(Query):
    """The answers to a goal, each with its `proof`. If there are none, `failures` says why."""

    def __init__(self, call: Callable[..., Any], timeout: float | None) -> None:
        super().__init__(call, timeout)
        self.failures: list[Step] = []

    def __enter__(self) -> "Explanation":
        return self

    def __iter__(self) -> "Explanation":
        return self

    def __next__(self) -> ProvedAnswer:
        return ProvedAnswer(self._take())


class Session:
    """A program and its tables, in a process of the daemon. As a context manager, it closes itself.

    Use it from one thread at a time; `cancel` may come from any.
    """

    def __init__(self, call: Callable[..., Any], session_id: str, version: int | None = None) -> None:
        self.id = session_id
        self.version = version  # of the published program that it was opened on
        self.warnings: list[Diagnostic] = []
        self._call_daemon = call
        self._query: Query | None = None

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._leave_query()
        with suppress(NoSuchSession, SessionDied, ConnectionFailed):
            self._call("session.close")

    def load(self, *sources: Source, files: Files = ()) -> list[Diagnostic]:
        """Loads program text, a `Path`, or a mapping from names to texts. Returns the warnings.

        Loading a name again replaces what it held; text without a name is called "program.pl". A `Path`
        brings the sources that its directives name. `files` are for the program to read: paths of files and
        folders, or a mapping from names to their content.
        """
        listed, readable = encode_sources(sources), encode_files(files)
        self._leave_query()
        while True:
            try:
                result = self._call("program.load", sources=listed, files=readable)
            except ServerError as error:
                if serve_sought(listed, error.data.get("sought", []), sources):
                    continue
                raise
            if not serve_sought(listed, result.get("sought", []), sources):
                self.warnings = diagnostics_of(result)
                return self.warnings

    def unload(self, name: "str | os.PathLike[str]") -> None:
        self._leave_query()
        self._call("program.unload", name=os.fspath(name))

    def update(self, *, add: Iterable[object] = (), remove: Iterable[object] = ()) -> tuple[int, int]:
        """Adds and removes facts, all or none. Returns how many were added and how many removed."""
        self._leave_query()
        result = self._call("facts.update", add=list(map(encode, add)), remove=list(map(encode, remove)))
        return result["added"], result["removed"]

    def query(self, goal: str, bindings: Mapping[str, object] | None = None, *, timeout: float | None = None,
              text: bool = False, commit: bool = False, profile: bool = False) -> Query:
        """Runs `goal` to its first answer, with its variables given the values in `bindings`.

        `timeout` limits each wait for more answers, in seconds. `text` fills in `Answer.text`. `commit`
        stops at the first answer, and keeps its CHR store for later queries. `profile` fills in
        `Query.profile`.
        """
        values = encode_bindings(bindings)
        self._leave_query()
        query = self._query = Query(self._call, timeout)
        query._fetch("query.run", goal=goal, bindings=values, format="text" if text else None,
                     commit=commit or None, profile=profile or None)
        return query

    def explain(self, goal: str, bindings: Mapping[str, object] | None = None, *, depth: int | None = None,
                timeout: float | None = None, text: bool = False, commit: bool = False) -> Explanation:
        """As `query`, with a proof of each answer that goes down at most `depth` levels."""
        values = encode_bindings(bindings)
        self._leave_query()
        query = self._query = Explanation(self._call, timeout)
        page = query._fetch("query.explain", goal=goal, bindings=values, depth=depth,
                            format="text" if text else None, commit=commit or None)
        query.failures = steps_of(page.get("failures", []), page.get("continuations", []))
        return query

    def first(self, goal: str, bindings: Mapping[str, object] | None = None, *,
              timeout: float | None = None) -> Answer | None:
        """The first answer, or None if the goal fails."""
        with self.query(goal, bindings, timeout=timeout) as answers:
            return next(answers, None)

    def cancel(self) -> None:
        """Stops what the session is doing. The call that waits for it raises `Cancelled`."""
        self._call_daemon("query.cancel", session=self.id)

    def tables(self) -> list[dict[str, Any]]:
        """For each tabled predicate: its `tables`, `answers` and `bytes`."""
        return list(self._call("tables.list")["predicates"])

    def abolish_tables(self, predicate: str | None = None) -> None:
        """Forgets the tables in memory: all, or those of a predicate such as "path/2"."""
        self._leave_query()
        self._call("tables.abolish", predicate=predicate)

    def _leave_query(self) -> None:
        if self._query:
            self._query._displace()

    def _call(self, method: str, **params: Any) -> Any:
        try:
            return self._call_daemon(method, session=self.id, **params)
        except KeyboardInterrupt:
            with suppress(Error):
                self.cancel()
            raise
