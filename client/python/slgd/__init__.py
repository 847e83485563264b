"""A client for slgd, the server for tabled constraint logic programming.

    with slgd.connect() as client, client.session("edge(a, b). edge(a, c).") as session:
        for answer in session.query("edge(From, To)", {"From": "a"}):
            print(answer["To"])
"""
from .client import Client, connect
from .errors import (Cancelled, ConnectionFailed, Diagnostic, Error, Frame, LoadError, NoSuchSession,
                     NotAuthorised, NotFound, PrologError, QueryClosed, ResourceLimit, ServerBusy,
                     ServerError, SessionDied, TimeLimit, VersionConflict)
from .jobs import Job
from .programs import Publication
from .proofs import ProvedAnswer, Step
from .session import Explanation, Query, Session
from .terms import Answer, Compound, PartialList, String, Term, TermText, Variable

__all__ = [
    "Answer", "Cancelled", "Client", "Compound", "ConnectionFailed", "Diagnostic", "Error", "Explanation",
    "Frame", "Job", "LoadError", "NoSuchSession", "NotAuthorised", "NotFound", "PartialList", "PrologError",
    "ProvedAnswer", "Publication", "Query", "QueryClosed", "ResourceLimit", "ServerBusy", "ServerError",
    "Session", "SessionDied", "Step", "String", "Term", "TermText", "TimeLimit", "Variable",
    "VersionConflict", "connect",
]
