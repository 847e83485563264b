"""Random timed automata, and their runs with digital clocks, which are exact if no comparison is strict."""
import collections
import operator
from fractions import Fraction

LARGEST = 4
RELATIONS = {"=<": operator.le, ">=": operator.ge, "=": operator.eq, "<": operator.lt, ">": operator.gt}
PRELUDE = """
:- use_module(library(model_check)).
start(Unit, with_clocks(0, clocks(Count), Location)) :- clocks(Count), location(0, Unit, Location).
step(Unit, From, Action, with_clocks(To, Edge, Location)) :-
    edge(Action, From, To, Unit, Edge),
    location(To, Unit, Location).
timing(Action-at(Time, Place, Clocks), [Action, Place|Texts]) :- maplist(term_to_atom, [Time|Clocks], Texts).
"""


def passes(tests, clocks):
    return all(RELATIONS[relation](clocks[clock], constant) for clock, relation, constant in tests)


def assigned(assignments, clocks):
    values = list(clocks)
    for clock, source, constant in assignments:
        values[clock] = constant + (0 if source is None else values[source])
    return values


class Automaton:
    """A test is (clock, relation, constant), and an assignment (clock, source or None, constant)."""

    def __init__(self, chance):
        self.is_closed = chance.random() < 0.6
        self.clocks, self.places = range(chance.randint(1, 3)), range(chance.randint(3, 7))
        relations = list(RELATIONS)[:3 if self.is_closed else 5]

        def tests(relations, counts):
            return [(chance.choice(self.clocks), chance.choice(relations), chance.randint(0, LARGEST))
                    for _ in range(chance.choice(counts))]

        def assignment(clock):
            return clock, chance.choice([None] * 6 + list(self.clocks)), chance.choice([0, 0, 0, 0, 1, 2])
        self.invariants = [tests(["=<", "=<", *relations] if place else ["=<"], [0, 1, 1])
                           for place in self.places]
        self.urgent = [chance.random() < 0.1 for _ in self.places]
        self.edges = [(chance.choice(self.places[:number + 1]), chance.choice(self.places),
                       tests(relations, [0, 1, 1, 2]),
                       [assignment(clock) for clock in self.clocks if chance.random() < 0.4])
                      for number in range(chance.randint(6, 16))]

    def bounds(self):
        """The least that will do, by (place, clock, side)."""
        found = collections.defaultdict(lambda: -1)
        for place, tests in [*enumerate(self.invariants), *((edge[0], edge[2]) for edge in self.edges)]:
            for clock, relation, constant in tests:
                for side in {"=": "lu", "<": "u", "=<": "u"}.get(relation, "l"):
                    found[place, clock, side] = max(found[place, clock, side], constant)
        for _ in range(len(self.places) * len(self.clocks)):
            for (place, clock, side), constant in list(found.items()):
                for source, _, _, assignments in (edge for edge in self.edges if edge[1] == place):
                    origin, left = clock, constant
                    for assigned_clock, other, added in reversed(assignments):
                        origin, left = (other, left - added) if assigned_clock == origin else (origin, left)
                    if origin is not None:
                        found[source, origin, side] = max(found[source, origin, side], left)
        return found

    def text(self):
        def scaled(constant):
            return "none" if constant < 0 else f"{constant} * Unit"

        def listed(tests):
            return [f"clock({clock + 1}) {relation} {scaled(value)}" for clock, relation, value in tests]
        bounds, clauses = self.bounds(), [f"clocks({len(self.clocks)})."]
        for place in self.places:
            items = [f"bounds({clock + 1}, {', '.join(scaled(bounds[place, clock, side]) for side in 'lu')})"
                     for clock in self.clocks]
            items += listed(self.invariants[place]) + ["urgent"] * self.urgent[place]
            clauses.append(f"location({place}, Unit, [{', '.join(items)}]) :- nonvar(Unit).")
        for number, (source, target, tests, assignments) in enumerate(self.edges):
            items = listed(tests) + [f"reset({clock + 1}, {scaled(added)})" if other is None
                                     else f"copy({clock + 1}, {other + 1}, {scaled(added)})"
                                     for clock, other, added in assignments]
            clauses.append(f"edge({number}, {source}, {target}, Unit, [{', '.join(items)}]) :- nonvar(Unit).")
        return PRELUDE + "\n".join(clauses) + "\n"

    def fire(self, number, place, clocks, delay):
        """The place and the clocks after a delay and an edge, or None."""
        edge = None if number == "delay" else self.edges[number]
        source, target, tests, assignments = edge or (place, place, [], [])
        later = [value + delay for value in clocks]
        after = assigned(assignments, later)
        may_wait = source == place and delay >= 0 and not (delay and self.urgent[place])
        may_go = passes(self.invariants[place] + tests, later) and passes(self.invariants[target], after)
        return (target, after) if may_wait and may_go else None

    def successors(self, state):
        fired = (self.fire(number, *state, delay) for number, edge in enumerate(self.edges)
                 if edge[0] == state[0] for delay in range(LARGEST + 2))
        return {(place, tuple(min(value, LARGEST + 1) for value in clocks))
                for place, clocks in filter(None, fired)}

    def can_move(self, place, clocks):
        """Delays are tried where a clock meets an integer, and between those."""
        delays = sorted({whole - value for whole in range(LARGEST + 2) for value in clocks} | {0})
        delays += [Fraction(low + high) / 2 for low, high in zip(delays, delays[1:])]
        return any(self.fire(number, place, clocks, delay) for number in range(len(self.edges))
                   for delay in delays)

    def distances(self):
        """Of each digital state."""
        found, layer, depth = {}, {(0, (0,) * len(self.clocks))}, 0
        while layer:
            found.update(dict.fromkeys(layer, depth))
            layer, depth = set().union(*map(self.successors, layer)) - found.keys(), depth + 1
        return found
