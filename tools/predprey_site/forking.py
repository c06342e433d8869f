"""Start kernels as forks of one process, which does their slow imports once for all.

Each is still a process of its own, so no notebook sees what another did.
"""

import gc
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from jupyter_client.manager import KernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner

# Elsewhere a process cannot fork, or cannot do so safely after these imports.
POSSIBLE = sys.platform == "linux"
# So few start sooner each by itself.
FEW_KERNELS = 4
OUR_KERNEL = [sys.executable, "-m", "ipykernel_launcher"]
IMPORTS = [
    "ipykernel.debugger",
    "ipywidgets",
    "joblib",
    "pandas",
    "scipy.integrate",
    "scipy.stats",
    "sympy",
]
# Matplotlib and the debugger read these on import, before a kernel could set them.
SETTINGS = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",
}


class Template:
    """The process that is forked. It ends when its input is closed."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        self.process: Any = subprocess.Popen(
            [sys.executable, "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**SETTINGS, **environment},
            start_new_session=True,
        )
        self._turn = threading.Lock()

    def serve(self, manager: KernelManager) -> KernelManager:
        """Have a manager get its kernel from here, if it wants this Python's."""
        spec = manager.kernel_spec
        if spec and not spec.env:
            manager.provisioner = _Provisioner(kernel_spec=spec, parent=manager)
            manager.provisioner.template = self
        return manager

    def fork(self, arguments: list[str], folder: str) -> int:
        """Start a kernel, and return the number of its process."""
        with self._turn:
            request = json.dumps([arguments, folder]).encode()
            os.write(self.process.stdin.fileno(), request + b"\n")
            return int(self.process.stdout.readline())


class _Provisioner(LocalProvisioner):
    template: Template

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        if cmd[:3] != OUR_KERNEL:
            return await super().launch_kernel(cmd, **options)
        self.pid = self.pgid = self.template.fork(cmd[3:], str(options["cwd"]))
        vars(self)["process"] = _Fork(self.pid)
        return self.connection_info


@dataclass
class _Fork:
    """A kernel, with as much of `subprocess.Popen` as Jupyter uses."""

    pid: int
    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        return None if Path("/proc", str(self.pid)).exists() else 0

    def wait(self) -> int:
        return 0  # Jupyter has polled until it ended

    def send_signal(self, number: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)


def _be_the_template() -> None:
    gc.disable()
    import_module("predprey_site.hasten")
    from ipykernel.kernelapp import launch_new_instance

    if not sys.flags.safe_path:
        del sys.path[0]  # the build's folder, where a kernel has its notebook's
    replies = os.dup(1)
    os.dup2(2, 1)  # so that nothing printed is taken for a reply
    for name in IMPORTS:
        import_module(name)
    import_module("predprey_site.kernel").warm_up()
    gc.freeze()  # else each kernel would copy all of that, to look for garbage
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that no ended kernel lingers
    for request in sys.stdin:
        if pid := os.fork():
            os.write(replies, b"%d\n" % pid)
            continue
        arguments, folder = json.loads(request)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.close(replies)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.setsid()
        os.chdir(folder)
        import_module("numpy.random").seed()
        # With this, a kernel ends when the template does.
        launch_new_instance(arguments, parent_handle=os.getppid())
        return


if __name__ == "__main__":
    _be_the_template()
