"""A checking service: reads requests from standard input, and answers each on a line of standard output.

    python3 checker.py ../mutex.pl --connect unix:/run/slgd/socket
    {"model": "model(start, step(peterson))", "property": "never(clash)"}
    {"holds": true, "trace": [], "computed": 1, "reused": 0}

It keeps no cache and tracks no dependency. Any number of these processes may share a daemon, whose store
gives each the state spaces that the others have explored. The files are loaded again when they change.
A model is a program, and a request can call any of it: take requests only from those who may run it.
"""
import argparse
import json
import sys
from pathlib import Path

import slgd

CHECK = """
    term_string(Model, ModelText), term_string(Property, PropertyText),
    ( model_check(Model, Property) -> Verdict = holds ; Verdict = fails )
"""


class Checker:
    """Keeps one session in step with the models' files."""

    def __init__(self, client: slgd.Client, files: list[Path], timeout: float) -> None:
        self._client = client
        self._files = files
        self._timeout = timeout
        self._session = client.session()
        self._loaded: list[bytes] = []

    def check(self, model: str, wanted: str) -> dict[str, object]:
        try:
            return self._check(model, wanted)
        except (slgd.NoSuchSession, slgd.SessionDied):
            # An idle session expires. Its tables are in the store, so a new one loses nothing.
            self._session, self._loaded = self._client.session(), []
            return self._check(model, wanted)

    def _check(self, model: str, wanted: str) -> dict[str, object]:
        contents = [file.read_bytes() for file in self._files]
        if contents != self._loaded:
            self._session.load(*self._files)
            self._loaded = contents
        texts = {"ModelText": slgd.String(model), "PropertyText": slgd.String(wanted)}
        with self._session.query(CHECK, texts, timeout=self._timeout) as query:
            return {"holds": next(query)["Verdict"] == "holds", "trace": query.output.splitlines(),
                    "computed": query.stats["tables_computed"], "reused": query.stats["tables_reused"]}


def reply_to(checker: Checker, line: str) -> dict[str, object]:
    try:
        match json.loads(line):
            case {"model": str(model), "property": str(wanted)}:
                return checker.check(model, wanted)
        return {"error": 'a request is {"model": TEXT, "property": TEXT}'}
    except slgd.ConnectionFailed:
        raise
    except (slgd.Error, OSError, ValueError) as error:
        return {"error": str(error)}


def main() -> None:
    parser = argparse.ArgumentParser(description="Checks the properties that standard input asks for.")
    parser.add_argument("files", nargs="+", type=Path, help="the models' programs")
    parser.add_argument("--connect", metavar="ADDRESS", help="by default SLG_CONNECT, or a private daemon")
    parser.add_argument("--timeout", metavar="SECONDS", type=float, default=60, help="for each request")
    options = parser.parse_args()
    try:
        with slgd.connect(options.connect) as client:
            checker = Checker(client, options.files, options.timeout)
            for line in filter(str.strip, sys.stdin):
                print(json.dumps(reply_to(checker, line)), flush=True)
    except slgd.Error as error:
        sys.exit(f"checker: {error}")


if __name__ == "__main__":
    main()
