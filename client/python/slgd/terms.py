"""Prolog terms and answers as Python values, and their JSON form."""
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

LARGEST_JSON_INTEGER = 2**53 - 1


@dataclass(frozen=True)
class String:
    """A Prolog string. A plain `str` is an atom."""
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Variable:
    """An unbound variable. Within one answer, equal names mean the same variable."""
    name: str


@dataclass(frozen=True, init=False)
class Compound:
    """`Compound("edge", "a", 1)` is `edge(a, 1)`."""
    functor: str
    args: "tuple[Term, ...]"

    def __init__(self, functor: str, *args: object) -> None:
        object.__setattr__(self, "functor", functor)
        object.__setattr__(self, "args", args)

    def __repr__(self) -> str:
        return f"Compound({', '.join(map(repr, (self.functor, *self.args)))})"


@dataclass(frozen=True)
class PartialList:
    """A list that does not end in `[]`, such as `[a|T]`."""
    items: "list[Term]"
    tail: "Term"


@dataclass(frozen=True)
class TermText:
    """A term in Prolog syntax. The daemon sends what lies over 200 levels deep in this form."""
    text: str


Term: TypeAlias = (str | int | float | Fraction | String | Variable | Compound | PartialList | TermText
                   | list["Term"])


# Large integers pass through Decimal because int() and str() refuse more than 4,300 digits.
def _digits(integer: int) -> str:
    return str(Decimal(integer))


def _integer(digits: str) -> int:
    return int(Decimal(digits))


def encode(term: object) -> Any:
    """The JSON form of a term. Tuples become lists, and booleans the atoms `true` and `false`."""
    match term:
        case bool():
            return "true" if term else "false"
        case str():
            return term
        case int():
            return term if abs(term) <= LARGEST_JSON_INTEGER else {"integer": _digits(term)}
        case float():
            return term if math.isfinite(term) else {"float": str(term)}
        case Compound():
            return {"functor": term.functor, "args": list(map(encode, term.args))}
        case list() | tuple():
            return list(map(encode, term))
        case Fraction(denominator=1):
            return encode(term.numerator)
        case Fraction():
            return {"rational": f"{_digits(term.numerator)}/{_digits(term.denominator)}"}
        case String():
            return {"string": term.text}
        case Variable():
            return {"var": term.name}
        case PartialList():
            return {"list": encode(term.items), "tail": encode(term.tail)}
        case TermText():
            return {"text": term.text}
    raise TypeError(f"a {type(term).__name__} has no Prolog form: {term!r}")


def decode(value: Any) -> Term:
    """The term that a JSON value stands for."""
    if isinstance(value, (str, int, float)):
        return value
    if isinstance(value, list):
        return list(map(decode, value))
    if "functor" in value:
        return Compound(value["functor"], *map(decode, value["args"]))
    if "var" in value:
        return Variable(value["var"])
    if "string" in value:
        return String(value["string"])
    if "integer" in value:
        return _integer(value["integer"])
    if "float" in value:
        return float(value["float"])
    if "rational" in value:
        numerator, denominator = value["rational"].split("/")
        return Fraction(_integer(numerator), _integer(denominator))
    if "list" in value:
        return PartialList(list(map(decode, value["list"])), decode(value["tail"]))
    return TermText(value["text"])


class Answer(Mapping[str, Term]):
    """One answer: a mapping from the goal's variables to their values.

    `constraints` holds the goals still pending, and `truth` is "true" or "undefined". `text` is the answer
    as a toplevel prints it, if the query asked for that.
    """

    def __init__(self, answer: dict[str, Any]) -> None:
        self._bindings = {name: decode(value) for name, value in answer["bindings"].items()}
        self.constraints: list[Term] = list(map(decode, answer["constraints"]))
        self.truth: str = answer["truth"]
        self.text: str | None = answer.get("text")

    def __getitem__(self, name: str) -> Term:
        return self._bindings[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._bindings)

    def __len__(self) -> int:
        return len(self._bindings)

    def __bool__(self) -> bool:
        """An answer without variables is still an answer."""
        return True

    def __repr__(self) -> str:
        constraints = f", constraints={self.constraints!r}" if self.constraints else ""
        truth = "" if self.truth == "true" else f", truth={self.truth!r}"
        return f"Answer({self._bindings!r}{constraints}{truth})"
