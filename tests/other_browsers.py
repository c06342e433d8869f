"""Drive Debian's Firefox and WebKitGTK, which Playwright cannot.

Both take WebDriver's commands: WebKit over HTTP, and Firefox over a plain socket.
Selenium would need geckodriver for the second, which Debian lacks.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import urlsplit

import pytest
import urllib3

PATIENCE = 240  # seconds
CONTROL, SHIFT, ENTER, HOME, END = "\ue009\ue008\ue007\ue011\ue010"
# Each of Firefox's commands, and WebDriver's address for it.
ADDRESSES = {
    "Navigate": "url",
    "Refresh": "refresh",
    "SwitchToFrame": "frame",
    "ExecuteScript": "execute/sync",
    "PerformActions": "actions",
    "SetWindowRect": "window/rect",
    "ElementClick": "element/{id}/click",
}
FIND = """const [selector, words] = arguments;
    return [...document.querySelectorAll(selector)].find(x =>
        x.getClientRects().length && x.textContent.includes(words))"""


def wait_for(find, what):
    """Return the first true result of `find()`."""
    end = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < end, f"Waited in vain for {what}."
        time.sleep(0.25)
    return found


class Window:
    """What a student does, through a function that sends one command."""

    def __init__(self, send, downloads, accept_download=lambda: None):
        self.send, self.downloads, self._accept = send, downloads, accept_download
        send("SetWindowRect", width=1300, height=1000)

    def run(self, script, *arguments):
        return self.send("ExecuteScript", script=script, args=arguments)

    def find(self, selector, words=""):
        try:
            return wait_for(lambda: self.run(FIND, selector, words), (selector, words))
        except AssertionError as error:
            error.add_note(self.run("return document.body.innerText")[:3000])
            raise

    def click(self, selector, words=""):
        element = self.find(selector, words)
        place = {"block": "center", "behavior": "instant"}
        self.run("arguments[0].scrollIntoView(arguments[1])", element, place)
        self.send("ElementClick", id=next(iter(element.values())))

    def type_in(self, selector, words, *chords):
        """Click, and press each chord: a character, or a modifier and a character."""
        # Unlike a mouse's, Firefox's scripted click leaves no time between handlers,
        # and the notebook then takes the focus back from the first.
        for _ in range(2):
            self.click(selector, words)
        steps = [
            {"type": kind, "value": key}
            for chord in chords
            for kind, keys in [("keyDown", chord), ("keyUp", chord[::-1])]
            for key in keys
        ]
        keyboard = {"type": "key", "id": "keyboard", "actions": steps}
        self.send("PerformActions", actions=[keyboard])

    def downloaded_notebook(self):
        def whole():
            self._accept()
            for path in self.downloads.glob("*.ipynb"):
                with suppress(ValueError):  # it is still being written
                    return path.name, json.loads(path.read_bytes())

        return wait_for(whole, "a download")


@contextmanager
def program(*command, home, env=(), **options):
    """Run a program, and at the end stop it and all that it started."""
    env = {"PATH": os.environ["PATH"], "HOME": str(home), **dict(env)}
    with subprocess.Popen(
        command, env=env, cwd=home, start_new_session=True, **options
    ) as process:
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGTERM)


def needs(*names):
    if lacking := [name for name in names if not shutil.which(name)]:
        pytest.skip(f"needs {' and '.join(lacking)}: see docs/testing.md")


@contextmanager
def firefox(home, proxy, *, private=False):
    """A window whose every request, but those to this machine, goes to `proxy`."""
    needs("firefox-esr")
    settings = {
        "marionette.port": 0,
        "browser.privatebrowsing.autostart": private,
        "browser.download.folderList": 2,
        "browser.download.dir": str(home),
        "browser.download.alwaysOpenPanel": False,
        "network.proxy.type": 1,
        "network.proxy.allow_bypass": False,
        "network.proxy.failover_direct": False,
        "network.trr.mode": 5,
        "network.dns.disablePrefetch": True,
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
        "media.gmp-manager.updateEnabled": False,
        "media.gmp-manager.url": "data:,",
        "extensions.systemAddon.update.enabled": False,
        "services.settings.server": "data:,#remote-settings-dummy/v1",
    }
    for scheme in ("http", "ssl"):
        settings[f"network.proxy.{scheme}"] = urlsplit(proxy).hostname
        settings[f"network.proxy.{scheme}_port"] = urlsplit(proxy).port
    (profile := home / "profile").mkdir()
    lines = (f'user_pref("{k}", {json.dumps(x)});\n' for k, x in settings.items())
    (profile / "user.js").write_text("".join(lines))
    command = ["firefox-esr", "--headless", "--marionette", "--profile", profile]
    env = {"MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    with program(*command, "--no-remote", home=home, env=env):
        file = profile / "MarionetteActivePort"
        port = wait_for(lambda: file.exists() and file.read_text(), "Firefox")
        with (
            socket.create_connection(("127.0.0.1", int(port)), PATIENCE) as link,
            link.makefile("rb") as stream,
        ):

            def receive():
                size = b"".join(iter(lambda: stream.read(1).strip(b":"), b""))
                return json.loads(stream.read(int(size)))

            def send(name, **parameters):
                message = json.dumps([0, 0, f"WebDriver:{name}", parameters]).encode()
                link.sendall(b"%d:%b" % (len(message), message))
                *_, error, result = receive()
                assert not error, error
                return (result or {}).get("value")

            receive()  # a greeting
            send("NewSession")
            yield Window(send, home)


@contextmanager
def webkit(home, proxy):
    """The same, on a screen of its own. WebKit's automated windows are all private."""
    needs("WebKitWebDriver", "Xvfb", "xdotool")
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    with ExitStack() as stack:
        screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "1300x1000x24"]
        xvfb = stack.enter_context(program(*screen, home=home, stdout=subprocess.PIPE))
        env = {"DISPLAY": f":{int(xvfb.stdout.readline())}", "NO_AT_BRIDGE": "1"}
        driver = ["WebKitWebDriver", f"--port={port}"]
        stack.enter_context(program(*driver, home=home, env=env))
        address = f"http://127.0.0.1:{port}/session"

        def post(address, body):
            starting = urllib3.Retry(connect=8, read=0, backoff_factor=0.1)
            reply = urllib3.request(
                "POST", address, json=body, retries=starting, timeout=PATIENCE
            )
            assert reply.status == 200, reply.data
            return reply.json()["value"]

        # WebDriver's own way to name a proxy crashes one start in five.
        flags = ["--automation", f"--proxy={proxy}"]
        flags += ["--ignore-host=127.0.0.1", "--ignore-host=localhost"]
        wanted = {"webkitgtk:browserOptions": {"args": flags}}
        session = post(address, {"capabilities": {"alwaysMatch": wanted}})

        def send(name, **parameters):
            path = ADDRESSES[name].format(**parameters)
            return post(f"{address}/{session['sessionId']}/{path}", parameters)

        def accept_download():
            """It asks where to save, in a dialogue that WebDriver cannot reach."""
            keys = "search --onlyvisible --name Save windowfocus key Return"
            subprocess.run(["xdotool", *keys.split()], env=os.environ | env)

        yield Window(send, home, accept_download)
