"""A client for slgd, the server for tabled constraint logic programming.

    with slgd.connect() as client, client.session("edge(a, b). edge(a, c).") as session:
        for answer in session.query("edge(From, To)", {"From": "a"}):
            print(answer["To"])
"""
from .client import Client, connect
from .errors import (Cancelled, ConnectionFailed, Diagnostic, Error, LoadError, NoSuchSession, NotAuthorised,
                     PrologError, QueryClosed, ResourceLimit, ServerBusy, ServerError, SessionDied, TimeLimit)
from .session import Query, Session
from .terms import Answer, Compound, PartialList, String, Term, TermText, Variable

__all__ = [
    "Answer", "Cancelled", "Client", "Compound", "ConnectionFailed", "Diagnostic", "Error", "LoadError",
    "NoSuchSession", "NotAuthorised", "PartialList", "PrologError", "Query", "QueryClosed", "ResourceLimit",
    "ServerBusy", "ServerError", "Session", "SessionDied", "String", "Term", "TermText", "TimeLimit",
    "Variable", "connect",
]
