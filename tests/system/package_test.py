"""The Debian package, the Python package and the service's files, tried away from the checkout."""
import json
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from client_support import ClientTest, documented_example
from support import BUILD, ROOT, SANITIZED


@unittest.skipIf(SANITIZED, "a sanitized build is not shipped")
class Packages(ClientTest):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        subprocess.run(["cpack", "-G", "DEB", "--config", BUILD / "CPackConfig.cmake", "-B", folder],
                       check=True, stdout=subprocess.DEVNULL)
        [cls.package] = folder.glob("slgd_*.deb")
        cls.root, cls.usr = folder / "unpacked", folder / "unpacked/usr"
        subprocess.run(["dpkg-deb", "--extract", cls.package, cls.root], check=True)

    def setUp(self):
        super().setUp()
        self.path = f"{self.usr}/bin:{self.environment['PATH']}"

    def test_the_main_job_runs_and_is_reused(self):
        command = [self.usr / "bin/slg", "query", self.usr / "share/slgd/examples/shipping.pl",
                   "-g", "truckload(30, 300, Day)"]
        first, second = self.execute(*command, PATH="/nowhere"), self.execute(*command, PATH="/nowhere")
        self.assertIn("Day", first.stdout)
        self.assertEqual(first.stdout, second.stdout)
        self.assertRegex(first.stderr, r"; [1-9]\d* tables computed, 0 reused")
        self.assertRegex(second.stderr, r"; 0 tables computed, [1-9]")

    def test_dependencies_are_declared(self):
        declared = self.execute("dpkg-deb", "--field", self.package, "Depends").stdout
        for library in ("libedit2", "libgmp10", "libpq5", "libsqlite3-0", "libssl3", "libuv1", "passwd"):
            self.assertIn(library, declared)

    def test_it_has_the_notices_of_what_it_embeds_and_links(self):
        notices = (self.usr / "share/doc/slgd/copyright").read_text()
        declared = self.execute("dpkg-deb", "--field", self.package, "Depends").stdout
        linked = [word for word in declared.replace(",", " ").split() if word.startswith("lib")]
        for package in ("node-llhttp", "libxxhash-dev", *linked):
            self.assertTrue(Path(f"/usr/share/doc/{package}/copyright").read_text() in notices, package)

    def test_the_c_example_builds_against_the_installed_library(self):
        [pkgconfig] = self.usr.glob("lib/**/pkgconfig")
        flags = self.execute("pkg-config", "--cflags", "--libs", "slg", PKG_CONFIG_PATH=str(pkgconfig)).stdout
        source = self.save("example.c", documented_example("c"))
        self.execute("cc", "-std=c99", "-Wall", "-Wextra", "-Werror", source, *shlex.split(flags))
        page = self.execute("./a.out", PATH=self.path, LD_LIBRARY_PATH=str(pkgconfig.parent)).stdout
        self.assertEqual(json.loads(page)["answers"][0]["bindings"], {"X": 42})
        symbols = self.execute("nm", "-D", "--defined-only", "-j", pkgconfig.parent / "libslg.so").stdout
        self.assertEqual([name for name in symbols.split() if not name.lower().startswith("slg_")], [])

    def test_the_python_package_installs_without_a_network(self):
        self.execute(sys.executable, "-m", "venv", "--without-pip", "clean")
        self.execute(sys.executable, "-m", "pip", "--python", "clean/bin/python", "install", "--no-index",
                     ROOT / "client/python")
        done = self.execute("clean/bin/python", "-I", "-", input=documented_example("python"), PATH=self.path)
        self.assertEqual(done.stdout, "b\nc\n")
        [about] = self.folder.glob("clean/lib/*/site-packages/slgd-*.dist-info")
        self.assertIn(self.slg("--version").stdout.split()[1], about.name)
        self.assertTrue((about.parent / "slgd/py.typed").exists())

    def test_the_manual_pages_list_the_options(self):
        for page, option in [("man1/slg.1.gz", "--facts NAME=FILE"), ("man8/slgd.8.gz", "--listen ADDRESS")]:
            done = self.execute("man", "--warnings", "-E", "ascii", "-l", self.usr / "share/man" / page)
            self.assertIn(option, done.stdout)
            self.assertEqual(done.stderr, "")

    def test_bash_completes_commands_and_options(self):
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); ' \
                 '_slg "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"'
        for typed, offered in [("slg qu", "query"), ("slg ex", "explain"), ("slg explain --dep", "--depth"),
                               ("slg store ch", "check"),
                               ("slg query --ti", "--timeout"),
                               ("slgd --lis", "--listen")]:
            file = self.usr / "share/bash-completion/completions" / typed.split()[0]
            self.assertEqual(self.execute("bash", "-c", script, file, *typed.split(), PATH=self.path).stdout,
                             offered + "\n")

    def test_the_unit_is_sound_and_its_configuration_starts_a_daemon(self):
        unit = (self.usr / "lib/systemd/system/slgd.service").read_text()
        self.save("slgd.service", unit.replace("ExecStart=slgd", f"ExecStart={self.usr}/bin/slgd"))
        done = self.execute("systemd-analyze", "verify", "./slgd.service",
                            MANPATH=str(self.usr / "share/man"))
        self.assertNotIn("slgd.service", done.stderr)

        sample = (self.root / "etc/slgd/slgd.conf").read_text()
        config = self.file("slgd.conf",
                           sample.replace(":7543", ":0").replace("/var/lib/slgd", str(self.folder)))
        command = [self.usr / "bin/slgd", "--config", config]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as daemon:
            try:
                address = next(line for line in daemon.stderr if "listening on" in line).split()[-1]
                self.assertEqual(self.slg("query", "-g", "X = 1", "-c", address).stdout, "X = 1.\n")
            finally:
                daemon.terminate()
        self.assertTrue((self.folder / "tables.db").exists())
