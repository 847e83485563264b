"""query.explain: what its proofs and failures say, what it leaves behind, and its limits."""
import re
import unittest

from support import PATHS, SANITIZED, SessionTest, SystemTest, sources

EDGES = PATHS + "edge(a, b).\nedge(b, a).\nedge(b, c).\n"
COUNT = ":- table n/1.\nn(0).\nn(Y) :- n(X), X < %d, Y is X + 1.\n"


def outline(node):
    """A step as `goal {constraints} @line marks [children]`."""
    words = [node["text"].replace(", ", ",")]
    words += ["{" + node["constraints_text"] + "}"] if node["constraints"] else []
    words += [f"@{node['line']}"] if node["line"] else []
    words += [node["kind"]] if node["kind"] in ("failed", "cut_off", "beaten", "cases", "raised", "restraint",
                                                "unexplained") else []
    words += ["undefined"] if node["truth"] == "undefined" else []
    words += [mark for mark in ("see", "cycle", "truncated", "unmatched") if mark in node]
    words += ["[" + "; ".join(map(outline, node["children"])) + "]"] if node["children"] else []
    return re.sub(r"\b_[A-Z]\d*\b", "_", " ".join(words))


def steps_of(answer):
    """Each step with its depth."""
    pending = [(answer["proof"], 0)]
    while pending:
        node, depth = pending.pop()
        node = answer["continuations"][node["continued"]] if "continued" in node else node
        yield node, depth
        pending += [(child, depth + 1) for child in node["children"]]


class Explaining(SessionTest):
    maxDiff = None

    def explain(self, session, goal, **options):
        return self.client.call("query.explain", session=session, goal=goal, **options)

    def check(self, program, goal, *wanted, **options):
        """The outline of each proof, or else of each failure. The answers must be those of query.run."""
        session = self.client.open(program)
        page = self.explain(session, goal, format="text", **options)
        nodes = [answer.pop("proof") for answer in page["answers"]] or page["failures"]
        self.assertEqual(list(map(outline, nodes)), list(wanted))
        self.assertEqual(page["answers"], self.client.run(session, goal, format="text")["answers"])
        self.client.call("session.close", session=session)


class Proofs(Explaining):
    def test_cycles(self):
        self.check(EDGES, "path(a, c)", "path(a,c) @3 [path(a,b) @2 [edge(a,b) @4]; edge(b,c) @6]")
        self.check(":- table p/1.\np(X) :- q(X).\np(1).\nq(X) :- p(X).", "q(X)", "q(1) @4 [p(1) @3]")
        self.check(":- table p/0, q/0.\np :- q.\nq :- p.\nq :- r.\nr.", "p", "p @2 [q @4 [r @5]]")

    def test_a_shared_part_is_shown_once(self):
        for declaration in "", ":- table b/0.":
            self.check("a :- b, b.\nb :- c.\nc.\n" + declaration, "a", "a @1 [b @2 [c @3]; b @2 see]")

    def test_clauses_see_their_arguments_as_they_did_in_the_table(self):
        program = (":- table t/2, v/1.\nt(X, Y) :- pick(X, Y).\nt(1, b).\n"
                   "pick(1, a) :- !.\npick(_, b).\nv(X) :- var(X), X = 1.")
        self.check(program, "t(X, Y)", "t(1,a) @2 [pick(1,a) @4]", "t(1,b) @3")
        self.check(program, "t(1, b)", "t(1,b) @2 [pick(1,b) @5]")
        self.check(program, "v(X)", "v(1) @6 [var(_); 1=1]")

    def test_what_early_completion_skipped_is_not_run(self):
        self.check(":- table p/0, q/0.\np :- q.\np :- loop.\nq.\nloop :- loop.", "p", "p @2 [q @4]")
        self.check(":- table p/0, q/0.\np :- q, throw(resumed).\np.\nq :- p.", "p", "p @3")

    def test_control(self):
        program = ("m(1).\nm(2).\ns(X, S) :- ( X > 1 -> S = big ; S = small ).\n"
                   "c(X) :- catch(throw(e(1)), e(X), m(X)).\nw(X) :- ( m(X) *-> true ; fail ), X > 1, !.")
        self.check(program, "s(0, S)", "s(0,small) @3 [\\+0>1; small=small]")
        self.check(program, "c(X)", "c(1) @4 [throw(e(1)) raised; m(1) @1]")
        self.check(program, "w(X)", "w(2) @5 [m(2) @2; 2>1]")
        self.check(program, "m(X), !", "m(1),! [m(1) @1]")
        self.check(program, "G = m, once(call(G, X))", "m=m,once(call(m,1)) [m=m; m(1) @1]")
        self.check(program, "maplist([X]>>m(X), [2, 1])", "maplist([X]>>m(X),[2,1]) [m(2) @2; m(1) @1]")

    def test_grammars_and_matching_rules(self):
        self.check(":- table e//0.\ne --> e, [+], t.\ne --> t.\nt --> [n].", "phrase(e, [n, +, n])",
                   "e([n,+,n],[]) @2 [e([n,+,n],[+,n]) @3 [t([n,+,n],[+,n]) @4]; [+,n]=[+,n]; t([n],[]) @4]")
        self.check("s([], N) => N = 0.\ns([_|T], N), T \\== x => s(T, N).", "s([a], N)",
                   "s([a],0) @2 [[]\\==x; s([],0) @1 [0=0]]")

    def test_modules(self):
        inner = (":- module(m, [t/1]).\n:- meta_predicate t(1).\n:- table t/1.\n"
                 "t(G) :- e(X), call(G, X).\ne(1).")
        program = sources(inner, "m.pl") + sources("e(2).\nmine(1).")
        self.check(program, "t(mine)", "t(user:mine) @4 [m:e(1) @5; mine(1) @2]")

    def test_facts_from_outside_have_no_line(self):
        session = self.client.open(":- dynamic edge/2.\n" + PATHS)
        for end in "bc":
            self.client.call("facts.update", session=session, add=[{"functor": "edge", "args": ["a", end]}])
            (fact,) = self.explain(session, f"path(a, {end})")["answers"][0]["proof"]["children"]
            self.assertEqual((fact["goal"]["args"], fact["kind"], fact["source"], fact["line"]),
                             (["a", end], "fact", None, None))

    def test_facts_from_outside_may_say_where_they_were_read(self):
        session = self.client.open("")
        facts = [{"functor": "f", "args": [number]} for number in range(4)]
        self.client.call("facts.update", session=session, add=facts, source='a "b".csv', lines=[3, 9])
        self.client.call("facts.update", session=session, add=facts[:2], source="c")
        proofs = [answer["proof"] for answer in self.explain(session, "f(_)")["answers"]]
        self.assertEqual([(proof["source"], proof["line"]) for proof in proofs],
                         [('a "b".csv', line) for line in (3, 9, 10, 11)] + [("c", 1), ("c", 2)])
        for places in {"lines": [1]}, {"source": "c", "lines": [0]}, {"source": "c", "lines": [2 ** 31]}:
            self.refused(-32602, self.client.call, "facts.update", session=session, add=facts, **places)

    def test_negation(self):
        program = ":- table w/1.\nw(X) :- m(X, Y), tnot(w(Y)).\nm(a, a).\nm(b, c)."
        self.check(program, "w(b)", "w(b) @2 [m(b,c) @4; tnot(w(c))]")
        self.check(program, "w(a)", "w(a) @2 undefined [m(a,a) @3; "
                                    "tnot(w(a)) undefined [w(a) @2 undefined see cycle]]")
        self.check(program, "\\+ m(c, X), X = 1", "\\+m(c,1),1=1 [\\+m(c,_); 1=1]")

    def test_aggregates(self):
        program = "p(a, 3).\np(b, 5).\np(a, 4).\n"
        self.check(program, "aggregate_all(max(N, K), p(K, N), R)",
                   "aggregate_all(max(N,K),p(K,N),max(5,b)) [p(b,5) @2]")
        self.check(program, "aggregate(min(N), p(K, N), R)", "aggregate(min(N),p(a,N),3) [p(a,3) @1]",
                   "aggregate(min(N),p(b,N),5) [p(b,5) @2]")
        self.check(program, "findall(N, p(a, N), R)", "findall(N,p(a,N),[3,4]) [p(a,3) @1; p(a,4) @3]")

    def test_solutions_that_might_now_differ_are_left_out(self):
        program = (":- dynamic d/1.\n:- chr_constraint c/1.\nc(X), c(X) <=> fail.\n"
                   "p(X) :- member(X, [1, 2]), c(X).")
        self.check(program, "c(1), findall(X, p(X), L)",
                   "c(1),findall(X,p(X),[2]) [c(1); findall(X,p(X),[2]) truncated]")
        page = self.explain(self.client.open(program), "findall(X, d(X), L), assertz(d(1))", format="text")
        self.assertEqual(outline(page["answers"][0]["proof"]["children"][0]), "findall(X,d(X),[]) truncated")

    def test_modes(self):
        program = "p(a, 3).\np(a, 1).\nt(K, N) :- p(K, N).\n"
        self.check(program + ":- table t(_, min).", "t(a, N)", "t(a,1) @3 [p(a,1) @2]")
        self.check(program + ":- table t(_, sum).", "t(a, N)",
                   "t(a,4) [t(a,3) @3 [p(a,3) @1]; t(a,1) @3 [p(a,1) @2]]")
        self.check(":- table t(min, max).\nt(1, 1).\nt(2, 2).", "t(X, Y)", "t(1,2) [t(1,1) @2; t(2,2) @3]")

    def test_an_answer_that_the_table_has_dropped_is_found_again(self):
        self.check(":- table b(max).\nb(1).\nb(2) :- b(X), X < 2.", "b(X)", "b(2) @3 [b(1) @2; 1<2]")
        program = (":- use_module(library(clpq)).\n:- table z/1.\nz(X) :- {X >= 0, X =< 1}.\n"
                   "z(X) :- z(Y), {X >= 0, X =< Y + 1, X =< 2}.")
        self.check(program, "z(2)", "z(2) @4 [z(1) @3 [{1>=0,1=<1}]; {2>=0,2=<1+1,2=<2}]")
        self.check(program, "z(X)", "z(X) {{X>=0}, {X=<2}} @4 "
                                    "[z(_) {{_>=0}, {_=<1}} @3 [{_>=0,_=<1}]; {X>=0,X=<_+1,X=<2}]")

    def test_constraints(self):
        program = ":- use_module(library(clpfd)).\n:- table c/1.\nc(X) :- X in 1..2.\nc(X) :- X in 3..4."
        self.check(program, "c(X)", "c(X) {X in 1..4} cases "
                                    "[c(_) {_ in 1..2} @3 [_ in 1..2]; c(_) {_ in 3..4} @4 [_ in 3..4]]")
        chr = (":- chr_constraint le/2.\nle(A, B) \\ le(A, B) <=> true.\n"
               "p(X) :- q(X), le(X, 3).\nq(X) :- le(1, X).\n")
        both = "{le(1, X), le(X, 3)}"
        for declaration in ":- table p/1.", ":- table_chr p(chr).":
            self.check(chr + declaration, "p(X)", f"p(X) {both} @3 [q(X) {both} @4 [le(1,X)]; le(X,3)]")

    def test_a_projection_hides_nothing_from_the_steps(self):
        program = (":- chr_constraint le/2, only/1.\nonly(_) \\ le(_, Y) <=> var(Y) | true.\n"
                   "only(_) <=> true.\n:- table_chr p(chr) with [projection(only)].\n"
                   "p(X) :- le(X, 1), le(X, _).")
        self.check(program, "p(X)", "p(X) {le(X, 1)} @5 [le(X,1); le(X,_)]")

    def test_restraints_and_abstraction(self):
        self.check(":- table n/1 as max_answers(1).\nn(N) :- between(0, inf, N).", "n(X)",
                   "n(0) @2 [between(0,inf,0)]", "n(X) restraint undefined")
        self.check(":- table a/1 as subgoal_abstract(1).\na(f(g(x))).\na(f(X)) :- a(f(g(X))).", "a(f(x))",
                   "a(f(x)) @3 [a(f(g(x))) @2]")

    def test_tables_from_the_store(self):
        program = EDGES + "unique_to_this_test."
        self.client.run(self.client.open(program), "path(b, _)")
        page = self.explain(self.client.open(program), "path(b, X), X == b", format="text")
        self.assertEqual(page["stats"]["tables_computed"], 0)
        self.assertEqual(outline(page["answers"][0]["proof"]["children"][0]),
                         "path(b,b) @3 [path(b,a) @2 [edge(b,a) @5]; edge(a,b) @4]")


class Failures(Explaining):
    def test_each_clause_and_its_furthest_goal(self):
        program = ("p(X) :- a(X), b(X), c(X).\np(X) :- X = 9, X < 3.\np(f(_)) :- fail.\n"
                   "a(1).\na(2).\nb(2).\nc(3).")
        self.check(program, "p(X)", "p(2) @1 [a(2) @5; b(2) @6; c(2) failed unmatched]",
                   "p(9) @2 [9=9; 9<3 failed]", "p(f(_)) @3 [fail failed]")
        self.check(program, "c(1)")
        self.check(program, "a(X), X > 5", "a(1),1>5 [a(1) @4; 1>5 failed]")

    def test_the_goal_that_fails_is_explained_in_turn(self):
        self.check("p :- q(1).\nq(X) :- \\+ r(X).\nr(1).", "p",
                   "p @1 [q(1) failed [q(1) @2 [\\+r(1) failed [r(1) @3]]]]")
        self.check(":- table p/0.\np :- p.", "p", "p @2 [p failed [p @2 [p failed see cycle]]]")

    def test_cuts_modes_and_constraints(self):
        self.check("p(X) :- !, X > 1.\np(_).", "p(0)", "p(0) @1 [0>1 failed]", "p(0) @2 cut_off")
        self.check(":- table t(min).\nt(5).\nt(3).", "t(5)", "t(5) beaten [t(3) @3]")
        self.check(":- use_module(library(clpfd)).\np(X) :- X #> 3, q(X).\nq(X) :- X #< 2.", "p(X)",
                   "p(X) {X in 4..sup} @2 [X#>3; q(X) {X in 4..sup} failed "
                   "[q(X) {X in 4..sup} @3 [X#<2 {X in 4..sup} failed]]]")

    def test_the_furthest_among_many_rows(self):
        self.check(COUNT % 100 + "p :- n(X), X > 70, X mod 40 =:= 0, X < 0.", "p",
                   "p @4 [n(80) @3 truncated; 80>70; 80 mod 40=:=0; 80<0 failed]")


class Firings(Explaining):
    RULES = """:- chr_constraint c/1, w/1, a/0, b/0, seen/1.
        c(N) <=> N > 0 | M is N - 1, c(M).
        wake @ w(X) <=> nonvar(X) | X == 1.
        a \\ a <=> true.
        a, b ==> fail.
        one(1).
        both :- a, other.
        other :- b.
        t(X) :- c(1), w(X), one(X).
    """
    COUNT_DOWN = "c(1) <=> 1>0 | 0 is 1-1,c(0) @2"
    WAKE = "wake @ w(1) <=> nonvar(1) | 1==1 @3"

    def test_the_rules_that_fire_lie_below_the_step_that_makes_them(self):
        self.check(self.RULES, "c(2)", f"c(2) [c(2) <=> 2>0 | 1 is 2-1,c(1) @2; {self.COUNT_DOWN}]")
        self.check(self.RULES, "a, a", "a,a [a; a [a \\ a <=> true @4]]")
        self.check(self.RULES, "w(X), X = 1", f"w(1),1=1 [w(1); 1=1 [{self.WAKE}]]")
        for declaration in "", ":- table t/1.", ":- table_chr t(chr).":
            self.check(self.RULES + declaration, "t(X)",
                       f"t(1) @9 [c(1) [{self.COUNT_DOWN}]; w(1); one(1) @6 [{self.WAKE}]]")

    def test_what_backtracking_has_undone_is_not_shown(self):
        program = ":- chr_constraint p/0, q/1.\np <=> ( q(1) ; q(2) ).\nq(1) <=> fail.\nq(2) <=> true."
        self.check(program, "p", "p [p <=> (q(1);q(2)) @2; q(2) <=> true @4]")

    def test_a_failure_shows_the_last_rule_that_fired(self):
        self.check(self.RULES, "both", "both @7 [a; other failed [other @8 [b failed [a,b ==> fail @5]]]]")
        self.check(self.RULES, "w(X), X = 2", "w(X),X=2 {w(X)} [w(X); X=2 {w(X)} failed "
                                              "[wake @ w(2) <=> nonvar(2) | 2==1 @3]]")

    def test_only_the_first_hundred_are_shown(self):
        session = self.client.open(self.RULES)
        for count, shown in (100, (100, False)), (101, (100, True)), (5000, (100, True)):
            proof = self.explain(session, f"c({count})")["answers"][0]["proof"]
            self.assertEqual((len(proof["children"]), "truncated" in proof), shown)
            self.assertEqual(proof["children"][0]["goal"]["args"][0], {"functor": "c", "args": [count]})

    def test_a_table_that_an_explanation_computes_is_stored_as_any_other(self):
        program = self.RULES + ":- table_chr t(chr)."
        explained = self.explain(self.client.open(program), "t(X)", format="text")
        reused = self.client.run(self.client.open(program), "t(X)", format="text")
        self.assertEqual((reused["stats"]["tables_reused"], reused["answers"][0]["text"]),
                         (1, explained["answers"][0]["text"]))


class Effects(Explaining):
    PROGRAM = (":- dynamic seen/1, f/1.\n:- table t/1, pure/1, drawn/1.\nf(1).\npure(X) :- seen(X).\n"
               "t(X) :- f(X), assertz(seen(X)), flag(n, N, N + 1), nb_setval(v, N), recordz(k, X),\n"
               "    write(t), aggregate_all(count, pure(_), _).\n"
               "drawn(X) :- retract(f(Y)), X is Y + 1, assertz(f(X)).\n")
    STATE = "seen(R) ; f(R) ; pure(R) ; recorded(k, R) ; flag(n, R, R) ; nb_current(v, R) ; random(R)"

    def test_a_goal_leaves_just_what_running_it_would(self):
        for goal in ["t(X)", "t(X), write(once), assertz(seen(2))", "drawn(X)", "t(2)",
                     "t(X), assertz(f(2)), fail", "random(X), X > 1"]:
            outcomes = []
            for method in "query.run", "query.explain":
                session = self.client.open(self.PROGRAM)
                self.client.run(session, "set_random(seed(1))")
                page = self.client.call(method, session=session, goal=goal)
                again = self.client.run(session, goal)
                outcomes.append((page["output"], again["output"], again["answers"],
                                 self.client.values(session, self.STATE)))
            self.assertEqual(outcomes[0], outcomes[1], goal)

    def test_an_answer_that_cannot_be_derived_again_says_so(self):
        self.check(self.PROGRAM, "drawn(X)", "drawn(2) unexplained")

    def test_the_store_gets_nothing_from_a_replay(self):
        program = (":- dynamic f/1.\n:- table t/0, all/1.\nall(L) :- findall(X, f(X), L).\n"
                   "t :- flag(n, N, N + 1), assertz(f(N)), all(_).")
        self.explain(self.client.open(program), "t")
        session = self.client.open(program)
        self.assertEqual(self.client.values(session, "all(R) ; t, all(R)"), [[], [0]])

    def test_a_limit_during_a_replay_undoes_it(self):
        session = self.client.open(":- dynamic f/1.\n:- table t/0.\n"
                                   "t :- flag(n, N, N + 1), assertz(f(N)), ( N > 0 -> repeat, fail ; true ).")
        self.client.run(session, "t")
        self.refused(1003, self.explain, session, "t", timeout_ms=200)
        self.client.call("facts.update", session=session, add=[{"functor": "f", "args": [7]}])
        self.assertEqual(self.client.values(session, "f(R) ; flag(n, R, R)"), [0, 7, 1])


class Parameters(Explaining):
    def test_pages_and_bindings(self):
        session = self.client.open(EDGES)
        pages = [self.explain(session, "path(From, To)", bindings={"From": "a"}, limit=2, format="cells"),
                 self.client.call("query.next", session=session)]
        self.assertEqual([([answer["proof"]["goal"] for answer in page["answers"]], page["more"])
                          for page in pages],
                         [(["path(a,b)", "path(a,a)"], True), (["path(a,c)"], False)])
        self.assertNotIn("failures", pages[1])
        self.assertFalse(self.explain(session, "path(c, _)")["more"])
        self.assertNotIn("failures", self.client.call("query.next", session=session))

    def test_without_a_session(self):
        self.client.call("program.publish", name="map", sources=sources(EDGES))
        for program in {"sources": sources(EDGES)}, {"program": "map"}:
            (answer,) = self.client.call("query.explain", goal="path(a, b)", **program)["answers"]
            self.assertEqual((answer["proof"]["source"], answer["proof"]["line"]), ("main.pl", 2))

    def test_commit(self):
        session = self.client.open(":- chr_constraint c/1.\np(X) :- member(X, [1, 2]), c(X).")
        self.assertEqual(len(self.explain(session, "p(_)", commit=True)["answers"]), 1)
        self.assertEqual(self.client.values(session, "find_chr_constraint(c(R))"), [1])

    def test_the_tracer_and_the_profiler(self):
        for goal, member in ("path(a, c)", "answers"), ("path(a, z)", "failures"):
            session = self.client.open(EDGES, persist="off")
            self.client.run(session, "trace")
            page = self.explain(session, goal, step="creep", profile=True)
            self.assertTrue(page[member] and "profile" in page and "port" not in page, page)
            self.assertEqual(page["output"].count("New table"), 2)

    def test_errors_are_those_of_the_goal(self):
        error = self.refused(1002, self.explain, self.client.open("p(1).\np(X) :- X is a + 1."), "p(X)")
        self.assertEqual([answer["proof"]["line"] for answer in error.data["answers"]], [1])

    def test_depth(self):
        for declaration in "", ":- table a/0, b/0.":
            program = "a :- b.\nb :- c.\nc.\n" + declaration
            for depth, wanted in enumerate(["a @1 truncated", "a @1 [b @2 truncated]", "a @1 [b @2 [c @3]]"]):
                self.check(program, "a", wanted, depth=depth)
        self.refused(-32602, self.explain, self.client.open(), "true", depth=-1)

    def test_large_and_cyclic_terms_are_abridged(self):
        session = self.client.open("p :- numlist(1, 5000, L), q(L), X = f(X), q(X).\nq(_).")
        children = self.explain(session, "p")["answers"][0]["proof"]["children"]
        self.assertTrue(all(child["abridged"] and len(str(child)) < 2000 for child in children))


@unittest.skipIf(SANITIZED, "these take too long when the heap is collected at every chance")
class Sizes(SystemTest):
    def explain(self, program, goal, *flags, **options):
        client = self.start(*flags).client
        (answer,) = client.call("query.explain", sources=sources(program), goal=goal, **options)["answers"]
        return list(steps_of(answer))

    def test_a_million_steps_are_cut_at_the_default_depth(self):
        for program in COUNT % 10 ** 6, "n(0).\nn(Y) :- Y > 0, X is Y - 1, n(X).":
            steps = self.explain(program, "n(1000000)")
            self.assertEqual([(node["goal"]["args"], depth) for node, depth in steps if "truncated" in node],
                             [([999000], 1000)])

    def test_a_deep_proof_comes_whole_if_asked_for(self):
        steps = self.explain(COUNT % 10000, "n(10000)", depth=10 ** 9)
        self.assertEqual([depth for node, depth in steps if node["kind"] == "fact"], [10000])

    def test_a_proof_stops_before_the_page_is_full(self):
        steps = self.explain(COUNT % 900, "n(900)", "--max-page-bytes", 50000)
        self.assertTrue(50 < len(steps) < 400 and any("truncated" in node for node, _ in steps))
