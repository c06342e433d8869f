"""Stop the build's kernels at once. Ctrl-C does not reach the threads that run them."""

import signal
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from nbclient import NotebookClient


class Kernels:
    """The kernels that are running, for any thread to stop."""

    def __init__(self) -> None:
        self._processes: list[Any] = []
        self._stopped = False

    @contextmanager
    def started(
        self, client: NotebookClient, environment: Mapping[str, str]
    ) -> Iterator[None]:
        """Give a client its kernel, unless the work has been stopped."""
        if self._stopped:
            raise CancelledError
        with client.setup_kernel(env=environment):
            manager: Any = client.km
            self._processes.append(manager.provisioner.process)
            if self._stopped:  # while it was starting
                raise CancelledError
            yield

    def stop(self) -> None:
        """Kill the kernels, and let no more start."""
        self._stopped = True
        for process in self._processes:
            process.kill()

    @contextmanager
    def stopped_by_ctrl_c(self) -> Iterator[None]:
        """Stop at Ctrl-C itself, since Sphinx tells its extensions nothing of it."""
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
