"""What a user does in the window, through dogtail. test_window.py runs one scenario at a time
inside its own display and session bus: window_steps.py SCENARIO [ARGUMENT...]."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

from conftest import wait_for, workers_of
from dogtail.config import config
from harness import BIN, Project

config.checkForA11y = False
config.searchShowingOnly = False
config.logDebugToFile = config.logDebugToStdOut = False
config.actionDelay = config.defaultDelay = 0

from dogtail import tree  # noqa: E402
from gi.repository import Atspi, GLib  # noqa: E402

# A window under AddressSanitizer on a busy machine misses the usual 800 ms.
Atspi.set_timeout(30000, 30000)

# dogtail would send tracebacks to its own log.
sys.excepthook = sys.__excepthook__

CONTROLS = {"push button", "toggle button", "check box", "text", "entry", "combo box"}
LEAVES = CONTROLS | {"label", "image", "scroll bar", "page tab"}
# Walking a big tree takes long. So only row_in() looks into the tables, and a search skips the
# pages that are not on show and all groups of parameters but the first.
TABLES = {"Audit Trail", "Communication Log"}
LATER_GROUPS = {
    "Identification",
    "Sensor",
    "Variable mapping",
    "Communication",
    "Burst mode",
    "Device",
}
BIG_PAGES = {"FlParameters", "FlFunctions"}


def tidy(name, role):
    """GTK 4.8 names a button "_Close Close", and a widget without a name after its class."""
    name = name.replace("_", "", 1) if role in CONTROLS else name
    name = re.sub(r"^(.+) \1$", r"\1", name)
    return "" if re.fullmatch(r"(Gtk|Adw|Fl)[A-Z]\w+", name) else name


class Window:
    def __init__(self, *arguments):
        self.process = subprocess.Popen(
            [BIN / "fieldloom", *arguments], env=os.environ | {"G_DEBUG": "fatal-warnings"}
        )
        self.page = "Overview"
        self.app = wait_for(self.find_application)

    def find_application(self):
        assert self.process.poll() is None
        return next((a for a in tree.root.children if a.get_process_id() == self.process.pid), None)

    def nodes(self, top=None, skipped=TABLES):
        pending = [self.app if top is None else top]
        while pending:
            node = pending.pop()
            try:
                name, role = node.name, node.roleName
                yield node, tidy(name, role), role
                if node is top or (role not in LEAVES and name not in skipped):
                    pending.extend(child for child in reversed(list(node)) if child is not None)
            except (GLib.Error, ValueError, IndexError):
                # It went away while it was being looked at.
                continue

    def look(self, name, role=None, dialog=False):
        assert self.process.poll() is None, "the window crashed"
        while GLib.MainContext.default().iteration(False):
            pass
        count = self.app.childCount
        top = self.app.getChildAtIndex(count - 1) if dialog and count > 1 else None
        if dialog and top is None:
            return None
        skipped = TABLES | LATER_GROUPS | BIG_PAGES - {f"Fl{self.page}"}
        for node, its_name, its_role in self.nodes(top, skipped):
            fits = name(its_name) if callable(name) else its_name == name
            if fits and role in (None, its_role):
                return node
        return None

    def find(self, name, role=None, dialog=False):
        try:
            return wait_for(
                lambda: [n for n in [self.look(name, role, dialog)] if n is not None], 90
            )[0]
        except AssertionError:
            self.photograph("failure")
            raise AssertionError(
                f"no {name!r} among {[n for _, n, _ in self.nodes() if n]}"
            ) from None

    def see(self, text, dialog=False):
        return self.find(lambda name: text in name, dialog=dialog)

    def row_in(self, table, cell):
        """The texts of the first row that has a cell with `cell` in it."""
        self.show(table)
        panel = self.find(table, "panel")

        def row():
            for node, name, _ in self.nodes(panel):
                if cell in name:
                    return {text for _, text, _ in self.nodes(node.parent.parent)}

        return wait_for(row)

    def click(self, name, role="push button", dialog=False):
        def press():
            button = self.find(name, role, dialog)
            return button.sensitive and button.queryAction().doAction(0)

        wait_for(press, 120)

    def answer(self, name):
        self.click(name, dialog=True)

    def type(self, name, text, dialog=False):
        field = self.find(name, "text", dialog)
        field.queryEditableText().setTextContents(text)
        assert field.queryText().getText(0, field.queryText().characterCount) == text

    def select(self, tag):
        topology = self.find("Topology", "list")

        def position():
            rows = [[name for _, name, _ in self.nodes(row)] for row in topology]
            return [i for i, names in enumerate(rows) if tag in names]

        topology.querySelection().selectChild(wait_for(position)[0])

    def show(self, page):
        self.click(page, "page tab")
        if page not in TABLES:
            self.page = page

    def choose(self, action):
        """GTK 4.8 gives menu items no accessible action, so this takes the one behind the item."""
        workspace = next(node for node, _, _ in self.nodes() if node.name == "FlWorkspace")
        workspace.doActionNamed(f"workspace.{action}")

    def unnamed_controls(self):
        return [
            (role, node.parent.name)
            for node, name, role in self.nodes()
            if role in CONTROLS and not name and node.parent.roleName not in CONTROLS
            # libadwaita 1.2 leaves the close button of a tab unnamed.
            and node.parent.name != "AdwTab"
        ]

    def photograph(self, name):
        folder = os.environ.get("FIELDLOOM_SCREENSHOTS")
        if folder:
            time.sleep(1)
            subprocess.run(["import", "-window", "root", f"{folder}/{name}.png"], check=True)

    def quit(self):
        self.process.terminate()
        assert self.process.wait(60) == 0


def commission():
    """The main job on the demo plant, from the start page to the reopened audit trail."""
    window = Window()
    window.find("Open the Demo Plant")
    window.photograph("start")
    window.click("Open the Demo Plant")
    window.click("Scan…")
    window.see("LT-103", dialog=True)
    window.photograph("scan")
    window.see("3 devices found", dialog=True)
    window.answer("Add to Project")

    window.see(" mA")
    window.click("Upload")
    window.see("values uploaded")
    window.find("REACTOR HEAD")
    window.photograph("overview")
    window.show("Parameters")
    window.type("Upper range value", "99")
    window.click("Apply")
    window.see("outside the sensor's range")
    window.type("Upper range value", "16")
    window.click("Apply")
    window.find("Download “Upper range value”")
    window.photograph("parameters")
    assert window.unnamed_controls() == []

    window.click("Download")
    window.see("Upper range value: 10 bar → 16 bar", dialog=True)
    window.photograph("confirm")
    window.answer("Write")
    window.see("1 value written and read back")
    assert "Modem" in window.row_in("Communication Log", "Read dynamic variables (command 3)")
    window.show("Diagnostics")
    window.click("Read Now")
    window.find("Device-specific status")
    window.photograph("diagnostics")
    window.quit()

    window = Window()
    window.click("Demo plant.fieldloom")
    window.select("PT-101")
    window.see("Switch online")
    window.show("Audit Trail")
    window.find("Filter the rows").text = "upper_range"
    assert {"PT-101", "upper_range", "10 bar", "16 bar"} <= window.row_in("Audit Trail", "Written")
    window.photograph("audit")
    window.quit()


def connect(port):
    window = Window()
    window.click("Connect to a Device…")
    window.type("Port", port, dialog=True)
    window.photograph("connect")
    assert window.unnamed_controls() == []
    window.answer("Connect")
    window.find("2.5 bar")
    window.quit()


def plan(path):
    window = Window(path)
    window.photograph("empty")
    window.click("Add an Adapter…")
    # The dialog offers a USB adapter if this computer has one, and no test may scan that.
    window.type("Port", "", dialog=True)
    window.type("Tag", "<b>A&B</b>", dialog=True)
    window.answer("Add")
    window.find("<b>A&B</b>", "label")
    assert window.look(lambda name: "· /" in name) is None
    window.click("Scan…")
    window.see("has no “port” yet", dialog=True)
    window.answer("Cancel")
    window.click("Rename")
    window.type("Tag", "Cabinet 4", dialog=True)
    window.answer("Rename")
    window.find("Cabinet 4", "label")
    window.click("Remove")
    window.see("Remove Cabinet 4?", dialog=True)
    window.answer("Remove")
    wait_for(lambda: window.find("Topology", "list").childCount == 0)
    window.quit()


def refuse(path):
    window = Window(path)
    window.see("is not a Fieldloom project", dialog=True)
    window.answer("Close")
    window.quit()


def guard(path):
    window = Window(path)
    window.select("PT")
    window.click("Write guard")
    window.click("Download")
    window.see("The write guard is on")
    window.quit()


def log_in(path):
    window = Window(path)
    window.select("PT")
    window.click("Download")
    window.see("yours is “Observer”")
    window.click("Users and rules")
    window.type("Name", "ada", dialog=True)
    window.find("Password", dialog=True, role="password text").text = "secret"
    window.answer("Log In")
    window.click("Download")
    window.type("Comment", "Work order 17", dialog=True)
    window.answer("Continue")
    window.answer("Write")
    window.see("1 value written and read back")
    window.click("Users and rules")
    window.see("ada · Maintenance", dialog=True)
    window.photograph("access")
    assert window.unnamed_controls() == []
    window.quit()


def follow_another_program(path):
    window = Window(path)
    window.select("PT")
    window.find("10 bar")
    subprocess.run([BIN / "fieldloom-cli", "set", path, "PT", "upper_range=12"], check=True)
    window.find("12 bar")
    assert subprocess.run([BIN / "fieldloom-cli", "sweep", path]).returncode == 1
    window.find("Modified in the device")
    window.quit()


def assign(path):
    window = Window(path)
    window.select("PT")
    window.click("Channel assignment")
    window.type("New host channel", "AI-07", dialog=True)
    window.type("Meant for tag", "PT", dialog=True)
    window.answer("Add")
    window.find("Signal for “AI-07”", dialog=True)
    window.answer("Match by Tag")
    window.find("PT/pv", dialog=True)
    window.photograph("assignment")
    assert window.unnamed_controls() == []
    window.show("Parameters")
    window.type("Upper range value", "16")
    window.click("Apply")
    window.see("assigned to the host channel AI-07")
    window.answer("Release “AI-07”")
    window.find("Signal for “AI-07”", dialog=True)
    window.click("Apply")
    window.find("16 bar")
    window.quit()


def upkeep(path):
    """PT has been exchanged, another program holds HELD, and an audit row has been edited."""
    window = Window(path)
    window.select("HELD")
    window.click("Upload")
    window.see("Locked by Bo")
    window.click("Scan the channel")
    window.find("Another device", dialog=True)
    window.photograph("match")
    window.answer("Cancel")

    window.select("PT")
    window.choose("undo")
    project = Project(Path(path), dict(os.environ))
    wait_for(lambda: project.get("PT", "damping") == {"damping": 0.4})
    window.choose("exchange")
    window.see("2606000001 → 2606000002", dialog=True)
    window.answer("Exchange")
    window.answer("Write")
    window.see("1 value written and read back")
    window.choose("verify")
    window.see("Row 3 of the audit trail is altered", dialog=True)
    window.quit()


def quit_in_loop_test(path):
    window = Window(path)
    window.select("PT")
    window.click("Online", "check box")
    window.find("2.5 bar")
    window.show("Functions")
    window.type("Current", "12")
    window.photograph("functions")
    assert window.unnamed_controls() == []
    window.click("Run “Loop test”")
    window.answer("Run")
    window.see("The loop is held at 12 mA", dialog=True)
    window.type("Next current", "20", dialog=True)
    window.photograph("loop-test")
    window.answer("Continue")
    window.see("The loop is held at 20 mA", dialog=True)
    # No reading gets through meanwhile, so the last one must not look current.
    window.find("stale")
    window.quit()


def survive_workers(path):
    window = Window(path)
    window.select("PT")
    window.click("Upload")
    window.see("values uploaded")
    window.find("2.5 bar")
    (worker,) = workers_of(window.process.pid, "hart-generic")
    os.kill(worker, signal.SIGSTOP)
    assert "PT" in window.row_in("Audit Trail", "Uploaded")
    window.show("Diagnostics")
    window.see("stopped responding")
    window.show("Overview")
    window.see("The device reports nothing unusual")
    assert workers_of(window.process.pid, "hart-generic") not in ([], [worker])
    window.quit()


def replug(path, flags):
    """The test pulls and replaces the adapter when it sees the files appear in `flags`."""
    window = Window(path)
    window.select("PT")
    window.click("Online", "check box")
    window.find("2.5 bar")
    open(f"{flags}/unplug", "w").close()
    window.see("Is the adapter plugged in?")
    window.find("stale")
    window.photograph("unplugged")
    open(f"{flags}/plug", "w").close()
    window.find("7.5 bar")
    window.quit()


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
