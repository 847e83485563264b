"""Projects of several files, through slg: modules, search paths, and XSB's dialect."""
from client_support import ClientTest

TWICE = ":- module(twice, [twice/2]).\ntwice(A, B) :- factor(F), B is F * A.\nfactor(2).\n"


class Projects(ClientTest):
    def project(self, files):
        """Saves them all, and gives the path of the first."""
        for name, text in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text)
        return next(iter(files))

    def test_own_library_and_computed_paths(self):
        main = self.project({
            "app/main.pl": ":- prolog_load_context(directory, D), directory_file_path(D, lib, L),\n"
                           "   asserta(user:file_search_path(library, L)).\n"
                           "file_search_path(parts, library(inner)).\n:- use_module(library(twice)).\n"
                           ":- atom_concat(mo, re, F), use_module(parts(F)), more(0, 1).\n",
            "app/lib/twice.pl": TWICE,
            "app/lib/inner/more.pl": ":- module(more, [more/2]).\nmore(A, B) :- B is A + 1.\n"})
        self.assertEqual(self.values("twice(4, _X), more(_X, R)", main), [9])

    def test_only_sources_under_the_named_folder_are_served(self):
        for path in ("../other/fact", "notes.txt"):
            main = self.project({"app/main.pl": f":- F = '{path}', consult(F).\n",
                                 "app/notes.txt": "fact(1).\n", "other/fact.pl": "fact(1).\n"})
            self.assertIn("no source is named", self.query("fact(_)", main, status=2).stderr)

    def test_a_running_goal_consults(self):
        main = self.project({"main.pl": "reset :- consult(data).\n", "data.pl": ":- dynamic n/1.\nn(1).\n"})
        goal = "\\+ current_predicate(n/1), reset, retract(n(1)), reset, findall(N, n(N), R)"
        self.assertEqual(self.values(goal, main), [[1]])

    def test_a_goal_computes_what_it_consults(self):
        main = self.project({"main.pl": ":- dynamic tried/0.\n"
                                        "day(N) :- assertz(tried), atom_concat(day, N, F), consult(F).\n",
                             "day1.pl": "n(1).\n", "day2.pl": "m(2).\n"})
        goal = "day(1), day(2), n(_N), m(_M), aggregate_all(count, tried, _T), R = [_N, _M, _T]"
        self.assertEqual(self.values(goal, main), [[1, 2, 2]])
        self.assertIn("permission", self.query("day(3)", main, status=3).stderr)

    def test_a_private_name_is_reached_with_a_warning(self):
        main = self.project({"twice.pl": TWICE})
        self.assertEqual(self.values("factor(R)", main, warning="factor/1 is not visible in"), [2])

    def test_a_missing_library_is_named_as_the_cause(self):
        main = self.project({"main.pl": ":- use_module(library(socket)).\nok(1).\n"})
        self.assertEqual(self.values("ok(R)", main, warning="library.socket. is not available"), [1])
        refused = self.query("tcp_bind(a, b)", main, status=3)
        self.assertIn("likely to be in library(socket)", refused.stderr)

    def test_constraints_are_shown_with_the_operators_of_modules(self):
        main = self.project({"m.pl": ":- module(m, [p/1]).\n:- use_module(library(clpfd)).\n"
                                     "p(X) :- X in 1..5.\n"})
        self.assertIn("X in 3..5", self.query("p(X), X #> 2", main).stdout)

    def test_hooks_of_a_module_that_no_source_declares_are_shared(self):
        main = self.project({"main.pl": ":- consult(more).\nsandbox:safe(2).\n",
                             "more.pl": "sandbox:safe(1).\n"})
        self.assertEqual(self.values("sandbox:safe(R)", main), [1, 2])

    def test_a_stored_table_follows_which_module_is_imported(self):
        for name, wanted in ("a", 1), ("b", 2), ("a", 1):
            main = self.project({
                "main.pl": f":- use_module(a, []), use_module(b, []), use_module({name}).\n"
                           ":- table t/1.\nt(X) :- n(X).\n",
                "a.pl": ":- module(a, [n/1]).\nn(1).\n", "b.pl": ":- module(b, [n/1]).\nn(2).\n"})
            self.assertEqual(self.values("t(R)", main), [wanted])

    def test_facts_reach_a_module_that_declares_them(self):
        main = self.project({"m.pl": ":- module(m, [p/1]).\n:- dynamic n/1.\np(X) :- n(X).\n",
                             "n.csv": "7\n"})
        self.assertEqual(self.values("p(R)", main, "--facts", "n=n.csv"), [7])

    def test_the_declarations_of_a_missing_library_are_left_out(self):
        main = self.project({"main.pl": ":- use_module(library(http/html_write)).\n:- html_meta page(html).\n"
                                        "page(P) :- P = {|html||<p>|}.\nok(1).\n"})
        self.assertEqual(self.values("ok(R)", main, warning="the directive is left out"), [1])
        self.assertRegex(self.query("page(_)", main, status=3).stderr, "slg: error.*html")
        for text in ":- html_meta(page).\n", ":- use_module(library(socket)).\np :- q.\n:- p.\n":
            refused = self.query("true", self.project({"main.pl": text}), status=2)
            self.assertIn("unknown procedure", refused.stderr)

    def test_a_source_replaces_the_definition_in_one_that_it_loads(self):
        main = self.project({"main.pl": ":- consult(a), consult(b).\n",
                             "a.pl": "n(1).\nn(2).\n", "b.pl": "n(3).\n"})
        self.assertEqual(self.values("n(R)", main, warning="replaces the one in a.pl"), [3])
        self.assertIn("already defined", self.query("n(_)", "a.pl", "b.pl", status=2).stderr)

    def test_a_projects_library_comes_before_ours(self):
        main = self.project({"main.pl": ":- use_module(library(settings)).\n",
                             "prolog/settings.pl": ":- module(settings, [setting/2]).\nsetting(a, 1).\n"})
        self.assertEqual(self.values("setting(a, R)", main), [1])

    def test_a_table_that_calls_a_library_on_demand_is_stored(self):
        main = self.project({"main.pl": ":- table t/1.\nt(N) :- oset_power([a, b], P), length(P, N).\n"})
        self.assertIn("1 table computed", self.query("t(4)", main).stderr)
        self.assertIn("0 tables computed, 1 reused", self.query("t(4)", main).stderr)

    def test_a_hook_adds_goals_to_an_answer(self):
        main = self.project({"main.pl": ":- residual_goals(note).\n"
                                        "note --> { nb_current(mood, M) }, [feels(M)].\n"})
        self.assertIn("feels(fine)", self.query("b_setval(mood, fine)", main).stdout)

    def test_argv_usage(self):
        main = self.project({"main.pl": "opt_type(name, name, atom).\nopt_type(n, name, atom).\n"
                                        "opt_help(name, 'Who').\n"})
        self.assertRegex(self.query("argv_usage(help)", main).stdout, "--name=ATOM, -n ATOM +Who")

    def test_load_dyn(self):
        main = self.project({"main.P": ":- dynamic n/1.\nn(0).\n:- load_dyn(data).\n",
                             "data.P": "n(1).\nm(X) :- n(X).\nn(2).\n"})
        self.assertEqual(self.values("assertz(m(3)), m(R)", main), [1, 2, 3])

    def test_xsb_modules_share_what_they_assert_through_usermod(self):
        main = self.project({
            "main.P": ":- import fill/0 from writer.\n:- import steps/1 from reader.\n",
            "writer.P": ":- export fill/0.\n:- dynamic step/1, own/1.\n"
                        "fill :- retractall((step(_) :- _)), assert(own(0)), assert(first(1)),\n"
                        "    assert((step(X) :- X = 2)), index(step/1, [1]).\n",
            "reader.P": ":- export steps/1.\n:- import step/1, first/1 from usermod.\n:- dynamic own/1.\n"
                        "steps(L) :- findall(X, (own(X) ; first(X) ; step(X)), L).\n"})
        self.assertEqual(self.values("fill, fill, steps(R)", main), [[1, 1, 2]])

    def test_xsb_declares_a_table_and_its_kind_apart(self):
        declarations = [":- table t/1.\n", ":- use_subsumptive_tabling t/1.\n"]
        for order in declarations, declarations[::-1]:
            main = self.project({"main.P": "".join(order) + ":- mode t(-).\nt(1).\nt(2).\n"})
            self.assertIn("1 table computed", self.query("t(_), t(2)", main, "--persist", "off").stderr)

    def test_xsb(self):
        main = self.project({
            "main.P": ":- [basics].\n:- import odd/1 from numbers.\nbase(main).\n"
                      "go([N, S, B, T]) :- member(N, [2, 3]), not odd(N), S = '\\', base(B),"
                      " (true ',' T = t).\n",
            "numbers.H": ":- export odd/1.\n:- parallel odd/1.\n",
            "numbers.P": "odd(N) :- base(B), N mod B =:= 1.\nbase(2).\nmeet('/\\ ').\n"})
        self.assertEqual(self.values("go(R)", main), [[2, "\\", "main", "t"]])
        goal = "trie_intern(f(_), _A, 0), trie_intern(f(_), _A, 1), trie_interned(f(1), _A, _), R = ok"
        self.assertEqual(self.values(goal, main), ["ok"])
