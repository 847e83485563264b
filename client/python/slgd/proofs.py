"""Proofs and failures, as `Session.explain` gives them."""
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .terms import Answer, Term, decode


@dataclass(eq=False)
class Step:
    """A goal, the clause that was used for it, and the steps that this rests on.

    A part that occurs twice has its children once. Elsewhere `see` is that first step, and `cycle` says
    that it lies above this one. `truncated` says that children are left out.
    """
    goal: Term
    constraints: list[Term]
    source: str | None
    line: int | None
    kind: str
    truth: str
    text: str | None = None
    mode: str | None = None
    truncated: bool = False
    cycle: bool = False
    see: "Step | None" = field(default=None, repr=False)
    children: "list[Step]" = field(default_factory=list, repr=False)

    def walk(self) -> Iterator["Step"]:
        """This step and all below it, each before its children."""
        pending = [self]
        while pending:
            step = pending.pop()
            yield step
            pending.extend(reversed(step.children))


def steps_of(nodes: list[dict[str, Any]], continuations: list[dict[str, Any]]) -> list[Step]:
    """Without recursion, since a proof may be deeper than Python's stack."""
    roots: list[Step] = []
    by_id: dict[int, Step] = {}
    pending = [(node, roots) for node in reversed(nodes)]
    while pending:
        node, siblings = pending.pop()
        node = continuations[node["continued"]] if "continued" in node else node
        step = Step(decode(node["goal"]), list(map(decode, node["constraints"])), node["source"],
                    node["line"], node["kind"], node["truth"], node.get("text"), node.get("mode"),
                    node.get("truncated", False), node.get("cycle", False), by_id.get(node.get("see", 0)))
        if "id" in node:
            by_id[node["id"]] = step
        siblings.append(step)
        pending.extend((child, step.children) for child in reversed(node["children"]))
    return roots


class ProvedAnswer(Answer):
    """An answer with its `proof`."""

    def __init__(self, answer: dict[str, Any]) -> None:
        super().__init__(answer)
        (self.proof,) = steps_of([answer["proof"]], answer.get("continuations", []))
