"""Start the build's kernels, and stop them at once when asked."""

import signal
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from nbclient import NotebookClient

from predprey_site import forking


class Kernels:
    """The kernels that are running, for any thread to stop."""

    def __init__(self, environment: Mapping[str, str], *, many: bool) -> None:
        self._environment, self._stopped = environment, False
        self._processes: list[Any] = []
        self._template = None
        if many and forking.POSSIBLE:
            self._template = forking.Template(environment)
            self._processes.append(self._template.process)

    @contextmanager
    def started(self, client: NotebookClient) -> Iterator[None]:
        """Give a client its kernel, unless the work has been stopped."""
        if self._stopped:
            raise CancelledError
        if self._template:
            client.km = self._template.serve(client.create_kernel_manager())
        with client.setup_kernel(env=self._environment):
            manager: Any = client.km
            self._processes.append(process := manager.provisioner.process)
            try:
                if self._stopped:  # while it was starting
                    raise CancelledError
                yield
            finally:
                self._processes.remove(process)  # its number may go to another

    def stop(self) -> None:
        """Kill the kernels, and let no more start."""
        self._stopped = True
        for process in list(self._processes):
            process.kill()

    @contextmanager
    def stopped_by_ctrl_c(self) -> Iterator[None]:
        """Stop at Ctrl-C itself, of which neither threads nor extensions are told."""
        before = signal.getsignal(signal.SIGINT)
        if (
            not callable(before)
            or threading.current_thread() != threading.main_thread()
        ):
            yield
            return

        def interrupt(number: int, frame: Any) -> None:
            self.stop()
            before(number, frame)

        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, before)
