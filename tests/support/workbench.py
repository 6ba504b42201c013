"""`repairsim serve` on a free loopback port, and its page as a user works it."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import expect

PATIENCE_MS = 60_000  # a limit for a hang, not a measure of speed
expect.set_options(timeout=PATIENCE_MS)


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    folder: Path  # holds its working folder, its temporary folder and its standard error

    @property
    def port(self):
        return int(self.address.rsplit(":", 1)[1].strip("/"))

    @property
    def errors(self):
        return (self.folder / "errors.txt").read_text()

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait()


@contextmanager
def serving(folder):
    for name in ("work", "temp"):
        (folder / name).mkdir()
    environment = {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}
    environment |= {"TMPDIR": str(folder / "temp"), "PYTHONPATH": str(Path(__file__).resolve().parents[2])}
    with (
        (folder / "errors.txt").open("w") as errors,
        subprocess.Popen(
            [sys.executable, "-m", "repairsim", "serve", "--port", "0", "--no-browser"],
            cwd=folder / "work",
            env=environment,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
        ) as process,
    ):
        try:
            address = re.search(r"http://\S+", process.stdout.readline())
            assert address, (folder / "errors.txt").read_text()
            yield Server(process, address[0], folder)
        finally:
            process.terminate()


class User:
    def __init__(self, page, server):
        self.page, self.server = page, server
        page.set_default_timeout(PATIENCE_MS)

    def visit(self, path=""):
        self.page.goto(self.server.address + path)
        self.connected()

    def connected(self):
        self.page.wait_for_function("() => window.did_handshake", polling=50)

    def reload(self):
        self.page.reload()
        self.connected()

    def send(self, files):
        """`files` maps names to their content."""
        payload = [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files.items()]
        self.page.locator("input[type=file]").set_input_files(payload)

    def open(self, files, path=""):
        self.visit(path)
        self.send(files)
        self.page.wait_for_url("**/study/*")
        self.connected()

    def tab(self, *names):
        for name in names:
            self.page.get_by_role("tab", name=name, exact=True).click()
            expect(self.page.get_by_role("tab", name=name, exact=True, selected=True)).to_be_visible()

    def field(self, name):
        return self.page.get_by_label(name, exact=True)

    def button(self, name, within=None):
        return (within or self.page).get_by_role("button", name=name, exact=True)

    def add_row(self, table, *texts):
        section = self.page.get_by_role("region", name=table, exact=True)
        inputs = section.locator(".adder input")
        for at, text in enumerate(texts):
            inputs.nth(at).fill(text)
        self.button("Add", section).click()
        expect(inputs.first).to_have_value("")

    def copy(self, scenario, name):
        self.tab("Scenarios and run")
        self.button("Copy", self.page.get_by_role("group", name=scenario, exact=True)).click()
        self.field("Name").fill(name)
        self.field("Name").press("Enter")
        expect(self.page.get_by_role("tab", name="Figures", selected=True)).to_be_visible()
        expect(self.page.get_by_role("dialog")).to_have_count(0)

    def download(self, name, folder):
        with self.page.expect_download() as started:
            self.button(name).click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    @property
    def status(self):
        return self.page.get_by_role("status")

    @property
    def report(self):
        return self.page.frame_locator("iframe").locator("body")
