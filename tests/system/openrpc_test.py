"""Holds proto/openrpc.json against what a daemon really takes and gives."""
import json
import re

from support import PATHS, ROOT, SPIN, RpcError, SessionTest, sources

DOCUMENT = json.loads((ROOT / "proto/openrpc.json").read_text())
METHODS = {method["name"]: method for method in DOCUMENT["methods"]}
SCHEMAS = DOCUMENT["components"]["schemas"]
TYPES = {"object": [dict], "array": [list], "string": [str], "integer": [int], "number": [int, float],
         "boolean": [bool], "null": [type(None)]}


def resolve(node):
    if "$ref" not in node:
        return node
    kind, name = node["$ref"].split("/")[-2:]
    return DOCUMENT["components"][kind][name]


def fits(value, schema):
    """The part of JSON Schema that the document uses."""
    schema = resolve(schema)
    if "oneOf" in schema:
        return sum(fits(value, choice) for choice in schema["oneOf"]) == 1
    if "type" in schema and type(value) not in TYPES[schema["type"]]:
        return False
    if isinstance(value, dict):
        members = {name: schema.get("properties", {}).get(name, schema.get("additionalProperties", {}))
                   for name in value}
        return (set(schema.get("required", [])) <= set(value)
                and all(member is not False and fits(value[name], member)
                        for name, member in members.items()))
    if isinstance(value, list):
        return all(fits(item, schema.get("items", {})) for item in value)
    return (value in schema.get("enum", [value]) and ("minimum" not in schema or value >= schema["minimum"])
            and ("pattern" not in schema or re.search(schema["pattern"], value) is not None))


def parameters_of(name):
    return {parameter["name"]: parameter for parameter in map(resolve, METHODS[name]["params"])}


class DocumentTest(SessionTest):
    flags = ("--job-workers", 1)

    def call(self, name, /, **params):
        """Calls a method, and checks both directions. Gives the result, or the code of the error."""
        self.called.add(name)
        for key, value in params.items():
            self.assertTrue(fits(value, parameters_of(name)[key]["schema"]), (name, key))
        try:
            result = self.client.call(name, **params)
        except RpcError as error:
            self.assertIn(error.code, [resolve(listed)["code"] for listed in METHODS[name]["errors"]], error)
            self.assertTrue(fits(error.data, SCHEMAS["ErrorData"]), error.data)
            return error.code
        self.assertTrue(fits(result, METHODS[name]["result"]["schema"]), (name, result))
        return result

    def test_the_checker_can_refuse(self):
        for value in [{"name": "a"}, {"name": "a", "text": 1}, {"name": "a", "text": "", "more": ""}, []]:
            self.assertFalse(fits(value, SCHEMAS["Source"]))
        self.assertFalse(fits([{"integer": "x"}], SCHEMAS["Term"]))

    def test_it_describes_the_methods_that_there_are(self):
        self.assertEqual(self.client.call("rpc.discover"), DOCUMENT)
        listed = re.findall(r'^    \{"(\w+\.\w+)"', (ROOT / "server/daemon/methods.c").read_text(), re.M)
        self.assertEqual(sorted(METHODS), sorted(listed))

    def test_explaining_takes_all_that_running_does(self):
        self.assertEqual(set(parameters_of("query.explain")), {"depth", *parameters_of("query.run")})

    def test_each_method_takes_the_parameters_described_and_no_others(self):
        everything = {key for name in METHODS for key in parameters_of(name)}
        for name in METHODS:
            described = parameters_of(name)
            required = {key: [] if key == "sources" else "x"
                        for key in described if described[key].get("required")}
            for key in everything:
                # No parameter takes -1, so nothing is run.
                message = self.refused(-32602, self.client.call, name, **{**required, key: -1}).message
                self.assertIn("must be" if key in described else "takes no", message, (name, key))
            for key in required:
                others = {other: value for other, value in required.items() if other != key}
                self.assertIn("missing", self.refused(-32602, self.client.call, name, **others).message)

    def test_replies_fit_their_schemas(self):
        self.called = set()
        for name in ("server.info", "rpc.discover"):
            self.call(name)
        self.call("auth.login", token="any")
        session = self.call("session.open",
                            sources=sources(PATHS + "edge(a, b). edge(b, c). f(X)."))["session"]
        goal = 'path(a, X), dif(Y, [1.0, "s"|_]), A is 2 ** 99, B is 1 rdiv 3, C is inf'
        self.assertTrue(self.call("query.run", session=session, goal=goal, limit=1, format="text")["more"])
        for name in ("query.next", "query.close", "tables.list", "tables.abolish", "query.cancel"):
            self.call(name, session=session)
        for explained in "path(a, X), dif(Y, 1), \\+ edge(X, a)", "path(a, z)":
            self.assertIsInstance(self.call("query.explain", session=session, goal=explained, depth=2,
                                            format="text"), dict)
        for name in ("session.list", "store.list", "store.drop"):
            self.assertTrue(all(self.call(name).values()), name)
        self.call("program.load", session=session, sources=sources("g(1).", "more.pl"))
        self.call("program.unload", session=session, name="more.pl")
        self.call("facts.update", session=session, add=["h"], remove=[])
        self.call("query.run", sources=sources("f(X)."), goal="f(_)")
        codes = [self.call("query.run", session=session, goal=goal)
                 for goal in ("f(", "nowhere", "_ is 7 ^ 10 ^ 12")]
        codes.append(self.call("query.run", session=session, goal=SPIN, timeout_ms=600, progress=True))
        self.call("session.close", session=session)
        self.assertEqual(codes + [self.call("query.close", session=session)], [1001, 1002, 1005, 1003, 1006])
        self.assertTrue(fits(self.client.notifications[0]["params"], SCHEMAS["Progress"]))
        self.use_a_program_and_jobs()
        self.assertEqual(self.called, set(METHODS))

    def use_a_program_and_jobs(self):
        self.call("program.publish", name="p", sources=sources("f(X). f(2)."))
        upload = self.call("program.upload", text='{"add": ["h"]}')["upload"]
        self.call("program.update", name="p", upload=upload, if_version=1)
        self.assertEqual(self.call("program.update", name="p", if_version=1), 1010)
        self.call("session.open", program="p", version=1)
        self.call("query.run", program="p", goal="h")
        for goal in "f(_)", "nowhere", SPIN:
            job = self.call("job.submit", program="p", goal=goal, key=goal, limit=1)["job"]
            self.call("job.get", job=job, wait_ms=0 if goal == SPIN else 60000)
        for name in "program.list", "job.list":
            self.call(name)
        for name in "job.cancel", "job.drop":
            self.call(name, job=job)
        self.call("program.drop", name="p")
        self.assertEqual(self.call("job.get", job=job), 1011)
