"""Random timed automata written with plain clpq constraints, and models that nearly are such.

The judges are digital clocks, and the general search, which model_state/2 always uses. SLGD_SEED and
SLGD_SECONDS are as in support.py.
"""
import collections
import copy
import itertools

from random_automata import LARGEST, RELATIONS, Automaton, passes
from support import SANITIZED, SystemTest, random_rounds

FUEL = 3
PRELUDE = """
:- use_module(library(model_check)).
at(Place, s(Place, _, _)).
elapse(Delay, Clock0, Clock) :- ( Clock0 == off -> Clock = off ; {Clock = Clock0 + Delay} ).
forget(Ceiling, Clock0, Clock) :-
    ( {Clock0 =< Ceiling}, Clock = Clock0 ; {Clock0 > Ceiling, Clock > Ceiling} ).
burn(Fuel0, Fuel) :- ( Fuel0 == endless -> Fuel = Fuel0 ; Fuel0 > 0, Fuel is Fuel0 - 1 ).
distance(Model, Property, R) :-
    model_check(Model, Property, Verdict),
    ( Verdict = fails([_|Steps]) -> length(Steps, R) ; R = Verdict ).
general_distance(Model, Property, R) :-
    Model = model(Initial, Step),
    distance(model(untimed_start(Initial), untimed_step(Step)), Property, R).
untimed_start(Initial, s(Place, Fuel/_, Clocks)) :- call(Initial, s(Place, Fuel, Clocks)).
untimed_step(Step, s(Place0, Fuel0/Any, Clocks0), Action, s(Place, Fuel/Any, Clocks)) :-
    call(Step, s(Place0, Fuel0, Clocks0), Action, s(Place, Fuel, Clocks)).
"""
# Each is a goal on the clocks X and Y, which makes Z of X. None fits an edge, or holds for all values alike.
NEAR_MISSES = [
    "\\+ {X > 2}, Z = X", "( {X >= 2} -> Z = 0 ; Z = X )", "( X == 0 -> Z = 3 ; Z = X )", "number(X), Z = X",
    "entailed(X =< 2), Z = X", "once(( {X =< 1} ; {X >= 3} )), Z = X", "\\+ \\+ X = 1, Z = X",
    "forall({X > 1}, fail), Z = X", "( inf(X, Low), Low >= 1 -> Z = 0 ; Z = X )", "X \\== Y, Z = X",
    "findall(x, {X < 1}, []), Z = X", "maplist([C]>>(\\+ {C > 1}), [X]), Z = X",
    "memberchk(X, [1, 2]), Z = X", "{X + Y =< 3}, Z = X", "{X =\\= 2}, Z = X", "dif(X, 1), Z = X",
    "{Z = 2 * X}", "{Z = X - 1}", "{Z = X + Y}", "{Z >= X}", "{Z = X + Wait, Wait >= 0}",
    "{Z >= -1, Z =< 1}", "{X - Y >= 1}, Z = X", "clocks_extrapolate([1], [X], [Z])",
    "clocks_extrapolate([0], [X], [Z]), {Z > 3}", "{Z >= 1, Z < 3}",
]


def constraints(tests, names, scaled):
    return [f"{{{names[clock]} {relation} {scaled(constant)}}}" for clock, relation, constant in tests]


class PlainText:
    """An automaton as a step relation. Its constants are in `unit`, and Parameter may stand for one."""

    def __init__(self, automaton, chance, unit="1", fuel="endless", parameter=None):
        self.automaton, self.chance, self.unit, self.fuel = automaton, chance, unit, fuel
        self.parameter, self.twists = parameter, {}
        self.waits_first = chance.random() < 0.6
        self.forgetting = chance.choice(["none", "library", "library", "own"])

    def scaled(self, constant):
        return "Parameter" if constant == self.parameter else f"{constant} * {self.unit}"

    def names(self, letter):
        return [f"{letter}{clock}" for clock in self.automaton.clocks]

    def delay(self, place, before, after):
        goals = self.chance.choice([
            [f"clocks_delay(D, {listed(before)}, {listed(after)})"],
            ["{D >= 0}", f"maplist(elapse(D), {listed(before)}, {listed(after)})"],
            [*(f"{{2 * {new} - 2 * D = 2 * {old}}}" for old, new in zip(before, after)), "{0 =< D}"]])
        if self.automaton.urgent[place]:
            goals.insert(self.chance.randint(0, len(goals)), "{D = 0}")
        return goals + constraints(self.automaton.invariants[place], after, self.scaled)

    def action(self, number, before, after):
        _, target, tests, assignments = self.automaton.edges[number]
        goals, values = constraints(tests, before, self.scaled), list(before)
        if number in self.twists:
            goals.append(f"X = {before[0]}, Y = {before[-1]}, {self.twists[number]}")
            values[0] = "Z"
        for clock, source, added in assignments:
            values[clock] = f"{0 if source is None else values[source]} + {added} * {self.unit}"
        goals += [f"{{{name} = {value}}}" if "+" in value else f"{name} = {value}"
                  for name, value in zip(after, values)]
        return goals + constraints(self.automaton.invariants[target], after, self.scaled)

    def ending(self, before, after):
        ceiling = f"{LARGEST} * {self.unit}"
        both = f"{listed(before)}, {listed(after)}"
        return {"none": f"=({both})", "own": f"maplist(forget({ceiling}), {both})",
                "library": f"clocks_extrapolate({listed([ceiling] * len(before))}, {both})"}[self.forgetting]

    def text(self):
        old, middle, new, last = map(self.names, "ABCE")
        first = [] if self.waits_first else self.delay(0, ["0"] * len(old), old)
        head = f"s(0, {self.fuel}, {listed(['0'] * len(old) if self.waits_first else old)})"
        clauses = [f"start(Parameter, {head}) :- {', '.join(first) or 'true'}."]
        for number, (source, target, _, _) in enumerate(self.automaton.edges):
            goals = (self.delay(source, old, middle) + self.action(number, middle, new) if self.waits_first
                     else self.action(number, old, middle) + self.delay(target, middle, new))
            clauses.append(f"step(Parameter, s({source}, Fuel0, {listed(old)}), {number}, "
                           f"s({target}, Fuel, {listed(last)})) :-\n    "
                           + ", ".join(["burn(Fuel0, Fuel)", *goals, self.ending(new, last)]) + ".")
        return ":- style_check(-singleton).\n" + PRELUDE + "\n".join(clauses) + "\n"


def listed(items):
    return f"[{', '.join(items)}]"


def nearest(distances, is_wanted, fuel=None):
    depth = min((depth for state, depth in distances.items() if is_wanted(*state)), default=None)
    return "holds" if depth is None or (fuel is not None and depth > fuel) else depth


class PlainAutomata(SystemTest):
    def setUp(self):
        super().setUp()
        self.client, self.seen = self.start().client, collections.Counter()

    def load(self, seed, text):
        self.place, self.session = f"seed {seed}:\n{text}", self.client.open(text)

    def close(self):
        self.client.call("session.close", session=self.session)

    def ask(self, goal):
        return self.client.values(self.session, goal, timeout_ms=50000)

    def distance(self, property, search="distance"):
        [found] = self.ask(f"{search}(model(start(0), step(0)), {property}, R)")
        self.seen[found == "holds"] += 1
        return found

    def has_table(self, name):
        listing = self.client.call("tables.list", session=self.session)["predicates"]
        return any(entry["predicate"].startswith(name) and entry["tables"] for entry in listing)

    def properties(self, chance, automaton, plain):
        """Clauses for two properties that read clocks, and what they say."""
        place = chance.choice(automaton.places)
        closed = list(RELATIONS)[:3]
        tests = [(chance.choice(automaton.clocks), chance.choice(closed), chance.randint(0, LARGEST))
                 for _ in range(chance.randint(1, 2))]
        names = plain.names("A")
        goals = ", ".join(constraints(tests, names, lambda constant: f"{constant} * {plain.unit}"))
        clauses = (f"bad(s({place}, _, {listed(names)})) :- {goals}.\n"
                   f"good(s(Place, _, {listed(names)})) :- ( Place == {place} -> {goals} ; true ).\n")
        return clauses, place, tests

    def test_distances_are_those_of_digital_clocks(self):
        for seed, chance in random_rounds(4 if SANITIZED else 40):
            while not (automaton := Automaton(chance)).is_closed:
                pass
            plain = PlainText(automaton, chance, chance.choice(["1", "1", "1r3", "0.25"]))
            clauses, place, tests = self.properties(chance, automaton, plain)
            self.load(seed, plain.text() + clauses)
            digital = automaton.distances()
            for wanted in automaton.places:
                self.assertEqual(self.distance(f"never(at({wanted}))"),
                                 nearest(digital, lambda own, _: own == wanted), f"{wanted}\n{self.place}")
            if plain.waits_first:
                self.assertEqual(self.distance("never(bad)"),
                                 nearest(digital, lambda own, clocks: own == place and passes(tests, clocks)),
                                 self.place)
            self.seen["as an automaton"] += self.has_table("automaton_")
            self.close()
        self.assertGreater(self.seen["as an automaton"], 2)
        self.assertTrue(self.seen[True] and self.seen[False])

    def check_against_general_search(self, seed, chance, twists):
        automaton = Automaton(chance)
        plain = PlainText(automaton, chance, fuel=FUEL)
        plain.twists = {chance.randrange(min(6, len(automaton.edges))): twist for twist in twists}
        self.load(seed, plain.text() + self.properties(chance, automaton, plain)[0])
        for property in ["never(bad)", "invariant(good)", "deadlock_free",
                         *(f"never(at({place}))" for place in automaton.places)]:
            found, wanted = self.distance(property), self.distance(property, "general_distance")
            self.assertEqual(found, wanted, f"{property}\n{self.place}")
        self.close()

    def test_strict_bounds_invariants_and_deadlock_are_as_in_the_general_search(self):
        for seed, chance in random_rounds(2 if SANITIZED else 10):
            self.check_against_general_search(seed, chance, [])

    def test_near_misses_are_as_in_the_general_search(self):
        twists = itertools.cycle(NEAR_MISSES)
        for seed, chance in random_rounds(2 if SANITIZED else len(NEAR_MISSES)):
            self.check_against_general_search(seed, chance, [next(twists)] * 2)

    def test_failing_parameters_are_those_of_digital_clocks(self):
        for seed, chance in random_rounds(2 if SANITIZED else 12):
            while not (automaton := Automaton(chance)).is_closed:
                pass
            parameter = chance.randint(1, LARGEST)
            self.load(seed, PlainText(automaton, chance, fuel=FUEL, parameter=parameter).text())
            values = range(LARGEST + 1)
            digital = [with_constant(automaton, parameter, value).distances() for value in values]
            for place in automaton.places:
                region = f"failing_parameters(model(start(_P), step(_P)), never(at({place})))"
                found = self.ask(f"between(0, {LARGEST}, R), "
                                 f"\\+ \\+ ( {{_P >= 0, _P =< {LARGEST}}}, {region}, _P = R )")
                wanted = [value for value in values
                          if nearest(digital[value], lambda own, _: own == place, FUEL) != "holds"]
                self.assertEqual(found, wanted, f"{place}\n{self.place}")
            self.seen["loosened"] += self.has_table("automaton_sides")
            self.close()
        self.assertGreater(self.seen["loosened"], 0)


def with_constant(automaton, old, new):
    def replaced(tests):
        return [(clock, relation, new if value == old else value) for clock, relation, value in tests]
    changed = copy.copy(automaton)
    changed.invariants = [replaced(tests) for tests in automaton.invariants]
    changed.edges = [(source, target, replaced(tests), assignments)
                     for source, target, tests, assignments in automaton.edges]
    return changed
