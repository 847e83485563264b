"""What must hold of jobs on any back end. The services_*_test.py files run it, beside ProgramCases."""
import os
import signal

from program_cases import edge, publish, update
from store_cases import store
from support import PATIENCE, SANITIZED, SPIN, sources, wait_until

WORKER = ("--job-workers", 1)
SHORT_LEASE = ("--job-lease-ms", 600)


def submit(client, goal, text="", **options):
    program = {} if "program" in options else {"sources": sources(text)}
    return client.call("job.submit", goal=goal, **program, **options)["job"]


def get(client, job, **options):
    return client.call("job.get", job=job, **options)


def finish(client, job, **options):
    return get(client, job, wait_ms=PATIENCE * 900, **options)


def results(report):
    return [answer["bindings"]["R"] for answer in report["answers"]]


def await_attempt(client, job, attempt=1):
    wait_until(lambda: (report := get(client, job))["state"] == "running" and report["attempts"] >= attempt)


def busiest_worker(daemon):
    """The process that has computed for a tenth of a second, as no spare has."""
    def ticks(process):
        try:
            with open(f"/proc/{process}/stat") as status:
                fields = status.read().rpartition(") ")[2].split()
            return int(fields[11]) if fields[0] == "R" else 0
        except OSError:
            return 0
    return wait_until(lambda: max((worker for worker in daemon.workers() if ticks(worker) >= 10), default=0))


class JobCases:
    def test_a_job_is_run_by_another_daemon_on_the_version_of_its_day(self):
        submitter = self.daemon()
        client = submitter.client
        publish(client)
        update(client, add=[edge("a", "b"), edge("b", "c")])
        job = submit(client, "path(From, R), write(R)", program="map", bindings={"From": "a"})
        update(client, add=[edge("c", "d")])
        self.assertEqual([get(client, job)[name] for name in ("state", "attempts", "answers")],
                         ["queued", 0, []])
        submitter.stop()
        report = finish(self.daemon(*WORKER).client, job)
        self.assertEqual((report["state"], results(report), report["output"], report["version"],
                          report["more"]),
                         ("done", ["b", "c"], "bc", 2, False))

    def test_answers_come_in_pages(self):
        client, count = self.daemon(*WORKER).client, 12000
        job = submit(client, f"between(1, {count}, R)")
        self.assertEqual(finish(client, job)["answer_count"], count)
        for offset, limit in (0, 1000), (2000, 7000), (count - 1, 5), (count, 1), (10 ** 30,
                                                                                   10 ** 30), (0, count):
            report = get(client, job, offset=offset, limit=limit)
            self.assertEqual((results(report), report["more"]),
                             (list(range(1, count + 1)[offset:offset + limit]), offset + limit < count))
        limited = finish(client, submit(client, "between(1, inf, R)", limit=2))
        self.assertEqual((results(limited), limited["more"], limited["limited"]), ([1, 2], False, True))
        client.call("job.drop", job=job)
        self.refused(1011, get, client, job)
        self.assertEqual(self.sql("SELECT count(*) FROM slgd_answers"), "0")

    def test_a_failure_is_kept_with_the_answers_before_it(self):
        client = self.daemon(*WORKER, "--max-page-bytes", "8K").client
        report = finish(client, submit(client, "member(R, [1, 2]) ; throw(oops)"))
        self.assertEqual((report["state"], results(report), report["error"]["data"]["term"]),
                         ("failed", [1, 2], "oops"))
        jobs = [submit(client, SPIN, timeout_ms=300), submit(client, "true", "p(."),
                submit(client, "between(1, inf, R)"),
                submit(client, "numlist(1, 100000000, _)", memory_mb=16)]
        self.assertEqual([(finish(client, job)["error"]["code"],
                           get(client, job)["attempts"]) for job in jobs],
                         [(1003, 1), (1001, 1), (1005, 1), (1005, 1)])

    def test_a_job_whose_program_has_been_dropped_fails(self):
        client = self.daemon().client
        publish(client)
        job = submit(client, "true", program="map")
        client.call("program.drop", name="map")
        self.refused(1011, submit, client, "true", program="map")
        publish(client)
        self.daemon(*WORKER)
        self.assertEqual(finish(client, job)["error"]["code"], 1011)

    def test_a_key_names_one_job_and_namespaces_see_only_their_own(self):
        first, second = self.namespaces("--job-workers", 0, "--max-jobs", 2)
        job = submit(first, "true", key="é'")
        other = submit(second, "true", key="é'")
        self.assertNotEqual(other, job)
        for method in "job.get", "job.cancel", "job.drop":
            self.refused(1011, second.call, method, job=job)
        last = submit(first, "true")
        self.assertEqual(self.refused(1009, submit, first, "true").data["limit"], "jobs")
        self.assertEqual(submit(first, "true", key="é'"), job)
        first.call("job.cancel", job=last)
        listed = first.call("job.list", limit=1)
        self.assertEqual(([(each["job"], each["key"]) for each in listed["jobs"]], listed["more"]),
                         ([(job, "é'")], True))
        self.assertEqual((listed["counts"]["queued"], listed["counts"]["cancelled"]), (1, 1))
        self.assertEqual([each["job"] for each in first.call("job.list", state="cancelled")["jobs"]], [last])
        first.call("job.drop", job=last)
        submit(first, "true")

    def test_a_cancel_from_another_daemon_frees_the_worker(self):
        client = self.daemon().client
        self.daemon(*WORKER, "--job-lease-ms", 3000)
        endless, next_job = submit(client, SPIN), submit(client, "R = 1")
        await_attempt(client, endless)
        self.assertEqual(client.call("job.cancel", job=endless), {"state": "cancelled"})
        self.assertEqual(results(finish(client, next_job)), [1])
        self.assertEqual([client.call("job.cancel", job=job)["state"] for job in (endless, next_job)],
                         ["cancelled", "done"])

    def test_namespaces_take_turns(self):
        first, second = self.namespaces("--job-workers", 0)
        many = [submit(first, "get_time(R)") for _ in range(12)]
        few = [submit(second, "get_time(R)") for _ in range(2)]
        self.daemon(*WORKER)
        times = [[results(finish(client, job))[0] for job in jobs] for client,
                 jobs in ((first, many), (second, few))]
        self.assertLess(max(times[1]), times[0][2])

    def test_endless_jobs_make_way_for_another_namespace(self):
        first, second = self.namespaces(*WORKER, *SHORT_LEASE)
        endless = [submit(first, SPIN) for _ in range(3)]
        await_attempt(first, endless[0])
        self.assertEqual(results(finish(second, submit(second, "R = 1"))), [1])
        self.assertEqual(first.call("job.list")["counts"]["failed"], 0)

    def test_a_job_that_keeps_losing_its_worker_fails_with_the_cause(self):
        daemon = self.daemon(*WORKER)
        job = submit(daemon.client, SPIN)
        for attempt in 1, 2, 3:
            await_attempt(daemon.client, job, attempt)
            os.kill(busiest_worker(daemon), signal.SIGKILL)
        report = finish(daemon.client, job)
        self.assertEqual((report["state"], report["attempts"], report["error"]["code"]), ("failed", 3, 1007))
        self.assertIn("signal 9", report["error"]["data"]["why"])

    def test_a_job_that_keeps_losing_its_daemon_fails(self):
        client = self.daemon().client
        job = submit(client, "true")
        self.sql("UPDATE slgd_jobs SET state = 'running', lapses = 9, leased_until = 1")
        self.assertEqual(finish(self.daemon(*WORKER).client, job)["error"]["data"]["why"], "its lease lapsed")

    def test_a_daemon_that_stops_gives_its_job_back_with_the_time_that_it_took(self):
        client = self.daemon().client
        job = submit(client, SPIN, timeout_ms=600000)
        daemon = self.daemon(*WORKER)
        busiest_worker(daemon)
        self.assertEqual(daemon.stop(), 0)
        report = get(client, job)
        self.assertEqual((report["state"], report["attempts"]), ("queued", 1))
        self.assertGreaterEqual(report["time_ms"], 100)
        self.sql("UPDATE slgd_jobs SET spent_ms = 599900")
        self.daemon(*WORKER)
        self.assertEqual(finish(client, job)["error"]["code"], 1003)

    def test_only_the_holder_of_the_lease_writes_the_result(self):
        client = self.daemon().client
        job = submit(client, "sleep(1), get_time(R)")
        silent = self.daemon(*WORKER, "--job-lease-ms", 6000)
        await_attempt(client, job)
        silent.process.send_signal(signal.SIGSTOP)
        try:
            self.sql("UPDATE slgd_jobs SET leased_until = 1 WHERE state = 'running'")
            self.daemon(*WORKER)
            report = finish(client, job)
        finally:
            silent.process.send_signal(signal.SIGCONT)
        self.assertEqual(silent.stop(), 0)
        self.assertEqual((report["state"], get(client, job)), ("done", report))

    def test_jobs_on_two_daemons_compute_a_goal_once(self):
        client = self.daemon().client
        steps = 10 ** (4 if SANITIZED else 7)
        slow = f":- table slow/1.\nslow(N) :- aggregate_all(count, between(1, {steps}, _), N)."
        for _ in range(2):
            self.daemon(*WORKER).client.call("server.info")
        jobs = [submit(client, "sleep(1.5), slow(R)", slow) for _ in range(2)]
        self.assertCountEqual([finish(client, job)["stats"]["tables_computed"] for job in jobs], [0, 1])

    def test_damage_to_a_job_is_noticed(self):
        client = self.daemon().client
        jobs = [submit(client, f"R = {number}") for number in range(2)]
        self.sql(f"UPDATE slgd_jobs SET request = (SELECT request FROM slgd_jobs WHERE id = '{jobs[1]}')")
        self.daemon(*WORKER)
        self.assertIn("damaged", finish(client, jobs[0])["error"]["message"])
        self.assertEqual(results(finish(client, jobs[1])), [1])
        self.sql("UPDATE slgd_jobs SET outcome = request")
        self.assertIn("damaged", self.refused(-32603, get, client, jobs[1]).message)

    def test_a_copy_has_the_jobs(self):
        client, copy = self.daemon().client, self.folder / "copy.db"
        worker = self.daemon(*WORKER)
        publish(client)
        ended = [submit(client, "between(1, 9000, R)", key="many"), submit(client, "R = 1 ; throw(oops)"),
                 submit(client, "R = 2", program="map")]
        reports = [finish(client, job, limit=9000) for job in ended]
        running = submit(client, SPIN)
        await_attempt(client, running)
        queued = submit(client, "R = 3")
        self.assertEqual(store("copy", copy, "--db", self.db)["jobs"], 5)
        other = self.start(db=copy).client
        self.assertEqual([get(other, job, limit=9000) for job in ended], reports)
        self.assertEqual([get(other, job)["state"] for job in (running, queued)], ["queued", "queued"])

        client.call("job.cancel", job=running)
        self.assertEqual(results(finish(client, queued)), [3])
        worker.stop()
        store("copy", copy, "--db", self.db)
        self.assertEqual(other.call("job.list"), client.call("job.list"))

        for job in ended:
            client.call("job.drop", job=job)
        store("copy", self.db, "--db", copy)
        self.assertEqual([get(client, job, limit=9000) for job in ended], reports)
        client.call("job.drop", job=ended[0])
        submit(client, "true", key="many")
        (trouble,) = store("copy", self.db, "--db", copy, status=1)["troubled_jobs"]
        self.assertEqual((trouble["job"], "its key" in trouble["trouble"]), (ended[0], True))

    def test_check_finds_a_job_that_has_lost_answers(self):
        client = self.daemon(*WORKER).client
        job = submit(client, "between(1, 9000, R)")
        finish(client, job)
        self.assertEqual(store("check", "--db", self.db)["jobs"], 1)
        self.sql("DELETE FROM slgd_answers WHERE beyond = (SELECT max(beyond) FROM slgd_answers)")
        (trouble,) = store("check", "--db", self.db, status=1)["troubled_jobs"]
        self.assertEqual((trouble["job"], trouble["trouble"]), (job, "it is damaged"))
