"""Random timed automata, against a search with digital clocks, which is exact if no comparison is strict.

Each is checked with integers, and again with every constant divided by 7, which the matrices do not take.
With strict comparisons those two are held against each other. A trace must be a run. SLGD_SEED and
SLGD_SECONDS are as in support.py.
"""
from fractions import Fraction

from random_automata import LARGEST, Automaton
from support import SANITIZED, SystemTest, random_rounds


def number_of(text):
    return Fraction(text.replace("r", "/"))


class RandomAutomata(SystemTest):
    def trace(self, automaton, unit, property):
        """Checks that it is a run, and gives its number of actions and its states; or None if it holds."""
        goal = (f"model_check(model(start({unit}), step({unit})), {property}, _V), "
                "( _V = fails(_T) -> maplist(timing, _T, R) ; R = _V )")
        [steps] = self.client.values(self.session, goal)
        if steps == "holds":
            return None
        states, then = [(0, [0] * len(automaton.clocks))], 0
        for action, place, *texts in steps[1:]:
            now, *clocks = (number_of(text) / number_of(unit) for text in texts)
            self.assertEqual(automaton.fire(action, *states[-1], now - then), (place, clocks),
                             f"{goal} gave {steps}\n{self.place}")
            states, then = states + [(place, clocks)], now
        return sum(step[0] != "delay" for step in steps[1:]), states

    def shortest(self, automaton, unit):
        """The number of actions on the way to each place that can be reached."""
        traces = {place: self.trace(automaton, unit, f"never(==({place}))") for place in automaton.places}
        found = {place: trace[0] for place, trace in traces.items() if trace and trace[1][-1][0] == place}
        listed = self.client.values(self.session, f"model_state(model(start({unit}), step({unit})), R)")
        self.assertEqual(sorted(listed), sorted(found), self.place)
        return found

    def check_deadlock(self, automaton, digital):
        """Digital clocks may miss a deadlock between two integers, but one that they find is there."""
        stuck = [depth for (place, clocks), depth in digital.items() for delay in range(LARGEST + 2)
                 if (later := automaton.fire("delay", place, clocks, delay))
                 and not automaton.successors(later)]
        lengths = set()
        for unit in ("1", "1r7"):
            actions, states = self.trace(automaton, unit, "deadlock_free") or (None, None)
            lengths.add(actions)
            self.assertTrue(states and actions <= min(stuck) if stuck else True, self.place)
            self.assertFalse(states and automaton.can_move(*states[-1]), self.place)
        self.assertEqual(len(lengths), 1, self.place)

    def test_places_and_distances_are_those_of_digital_clocks(self):
        self.client, missed = self.start().client, 0
        for seed, chance in random_rounds(8 if SANITIZED else 30):
            automaton = Automaton(chance)
            self.place, self.session = f"seed {seed}:\n{automaton.text()}", self.client.open(automaton.text())
            found = self.shortest(automaton, "1")
            self.assertEqual(self.shortest(automaton, "1r7"), found, self.place)
            digital = automaton.distances() if automaton.is_closed else {}
            self.check_deadlock(automaton, digital)
            if automaton.is_closed:
                self.assertEqual(found, {place: depth for (place, _), depth in reversed(digital.items())},
                                 self.place)
            missed += len(automaton.places) - len(found)
            self.client.call("session.close", session=self.session)
        self.assertGreater(missed, 0)
