"""Chromium and Firefox behind the same few commands. Keys and clicks are real input, not events made by a script.

Playwright drives Chromium. It needs a Firefox of its own making, so the installed one is driven by WebDriver BiDi
(https://w3c.github.io/webdriver-bidi/), which Firefox speaks with no driver program between.
"""

import base64
import itertools
import json
import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

PATIENCE = 60
"""In seconds."""


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "the browser did not get there in time"
        time.sleep(0.02)
    return result


def installed(*names):
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    if not (program := installed("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge")):
        pytest.skip("needs Chromium or Chrome; install one, and put it on PATH")
    playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright; pip install '.[test]'")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=["--disable-gpu", "--disable-quic"])
        yield lambda: ChromiumProfile(browser)
        browser.close()


class ChromiumProfile:
    """Its tabs share their storage. `reports` has their errors and console messages, and `requests` what they load."""

    def __init__(self, browser):
        self.reports, self.requests = [], []
        self._context = context = browser.new_context()
        context.on("weberror", lambda error: self.reports.append(error.error))
        context.on("console", lambda message: self.reports.append(message.text))
        context.on("request", lambda request: self.requests.append(request.url))

    def open(self, address, size, script=""):
        page = self._context.new_page()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.add_init_script(script)
        page.goto(address)
        return ChromiumTab(page)

    def close(self):
        self._context.close()


class ChromiumTab:
    def __init__(self, page):
        self._page = page
        self.evaluate, self.reload = page.evaluate, page.reload
        self.press, self.type = page.keyboard.press, page.keyboard.type

    def click(self, x, y, times):
        self._page.mouse.click(x, y, click_count=times)

    def download(self, action):
        with self._page.expect_download() as download:
            action()
        return download.value.path().read_bytes()

    def choose_file(self, action, path):
        with self._page.expect_file_chooser() as chooser:
            action()
        chooser.value.set_files(path)

    def screenshot(self):
        return self._page.screenshot()


@contextmanager
def firefox(folder):
    if not (program := installed("firefox", "firefox-esr")):
        pytest.skip("needs Firefox; install it, and put it on PATH")
    client = pytest.importorskip("websockets.sync.client", reason="needs websockets; pip install '.[test]'")
    preferences = {"browser.download.folderList": 2, "browser.download.dir": str(folder)}
    preferences |= {"browser.download.alwaysOpenPanel": False, "media.gmp-manager.updateEnabled": False}
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items())
    (folder / "user.js").write_text("".join(lines))
    command = [program, "--headless", "--no-remote", "--profile", str(folder), "--remote-debugging-port", "0"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            server = folder / "WebDriverBiDiServer.json"
            wait_for(lambda: server.exists() and server.read_text().rstrip().endswith("}"))
            address = "ws://{ws_host}:{ws_port}/session".format(**json.loads(server.read_text()))
            with client.connect(address, max_size=None, proxy=None, ping_interval=None) as socket:
                session = Session(socket)
                yield lambda: FirefoxProfile(session)
        finally:
            process.terminate()


class Session:
    def __init__(self, socket):
        self._socket, self._numbers, self.events = socket, itertools.count(), []
        self.front_tab = None
        self.send("session.new", capabilities={"alwaysMatch": {"unhandledPromptBehavior": {"file": "dismiss"}}})
        self.send("session.subscribe", events=["log", "network.beforeRequestSent", "browsingContext", "input"])

    def send(self, method, **params):
        number = next(self._numbers)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        answer = self._receive(lambda message: message.get("id") == number)
        assert answer["type"] == "success", answer
        return answer["result"]

    def event_of(self, action, method):
        """The parameters of the first such event since the action began."""
        seen = len(self.events)
        action()
        early = [event for event in self.events[seen:] if event["method"] == method]
        return (early[0] if early else self._receive(lambda message: message.get("method") == method))["params"]

    def _receive(self, is_wanted):
        while True:
            message = json.loads(self._socket.recv(PATIENCE))
            if message["type"] == "event":
                self.events.append(message)
            if is_wanted(message):
                return message


class FirefoxProfile:
    """As `ChromiumProfile`."""

    def __init__(self, session):
        self._session, self._tabs = session, []
        self._name = session.send("browser.createUserContext")["userContext"]

    @property
    def reports(self):
        found = self._events("log.entryAdded")
        return [entry["text"] for entry in found if entry["source"].get("context") in self._tabs]

    @property
    def requests(self):
        found = self._events("network.beforeRequestSent")
        addresses = [one["request"]["url"] for one in found if one["context"] in self._tabs]
        return [address for address in addresses if not address.startswith("data:font/")]  # its own, for list markers

    def _events(self, method):
        return [event["params"] for event in self._session.events if event["method"] == method]

    def open(self, address, size, script=""):
        send = self._session.send
        tab = send("browsingContext.create", type="tab", userContext=self._name)["context"]
        self._tabs.append(tab)
        send("browsingContext.setViewport", context=tab, viewport={"width": size[0], "height": size[1]})
        send("script.addPreloadScript", functionDeclaration=f"() => {{ {script} }}", contexts=[tab])
        send("browsingContext.navigate", context=tab, url=address, wait="complete")
        self._session.front_tab = FirefoxTab(self._session, tab)
        return self._session.front_tab

    def close(self):
        self._session.send("browser.removeUserContext", userContext=self._name)


KEYS = {
    **{"Enter": "\ue006", "Escape": "\ue00c", "Shift": "\ue008", "Control": "\ue009", "Space": " "},
    **{"End": "\ue010", "Home": "\ue011"},
    **{"ArrowLeft": "\ue012", "ArrowUp": "\ue013", "ArrowRight": "\ue014", "ArrowDown": "\ue015"},
}
"""WebDriver's codes, by Playwright's names."""


class FirefoxTab:
    def __init__(self, session, context):
        self._session, self._context, self._file_field = session, context, None

    def evaluate(self, expression):
        as_json = f"(async () => JSON.stringify((await ({expression})) ?? null))()"
        outcome = self._session.send(
            "script.evaluate", expression=as_json, target={"context": self._context}, awaitPromise=True
        )
        assert outcome["type"] == "success", outcome["exceptionDetails"]["text"]
        return json.loads(outcome["result"]["value"])

    def reload(self):
        self._send("browsingContext.reload", wait="complete")

    def press(self, chord):
        keys = [KEYS.get(name, name) for name in chord.split("+")]
        downs = [{"type": "keyDown", "value": key} for key in keys]
        self._perform("key", downs + [{"type": "keyUp", "value": key} for key in reversed(keys)])

    def type(self, text):
        self._perform("key", [{"type": way, "value": letter} for letter in text for way in ("keyDown", "keyUp")])

    def click(self, x, y, times):
        presses = [{"type": way, "button": 0} for way in ("pointerDown", "pointerUp")] * times
        self._perform("pointer", [{"type": "pointerMove", "x": round(x), "y": round(y)}, *presses])
        self._send("input.releaseActions")  # so that the next click does not count as a further one of these

    def download(self, action):
        return Path(self._session.event_of(action, "browsingContext.downloadEnd")["filepath"]).read_bytes()

    def choose_file(self, action, path):
        # Firefox reports only the first file dialog of a page.
        self._file_field = self._file_field or self._session.event_of(action, "input.fileDialogOpened")["element"]
        self._send("input.setFiles", element={"sharedId": self._file_field["sharedId"]}, files=[str(path)])

    def screenshot(self):
        return base64.b64decode(self._send("browsingContext.captureScreenshot")["data"])

    def _perform(self, device, actions):
        if self._session.front_tab is not self:  # in a tab behind another, no field takes the focus
            self._send("browsingContext.activate")
            self._session.front_tab = self
        self._send("input.performActions", actions=[{"type": device, "id": device, "actions": actions}])

    def _send(self, method, **params):
        return self._session.send(method, context=self._context, **params)
