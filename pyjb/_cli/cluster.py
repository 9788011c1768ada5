"""A Dask cluster as an executor that never waits in silence."""

import logging
import operator
import pkgutil
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress
from typing import Any

from pyjb._cli.processes import KILLS_ITS_WORKER, TRIES, Relay
from pyjb._core.errors import InputError, PyjbError
from pyjb._version import __version__

_PATIENCE_SECONDS = 10
_POLL_SECONDS = 1
_MOST_JOBS_AT_ONCE = 64


class _Cluster:
    """Once it has failed, every job that is left fails at once, for the same reason."""

    def __init__(self, client: Any, address: str) -> None:  # noqa: ANN401
        self._client, self._address = client, address
        self._checked: set[str] = set()
        self._checking = threading.Lock()
        self.failure: str | None = None

    def require_workers(self) -> int:
        """The number of their threads."""
        with self._checking:
            if self.failure is None:
                try:
                    return self._fit_threads()
                except PyjbError as error:
                    self.failure = str(error)
                except Exception:  # Dask's errors of connection have no common base
                    self.failure = f"the Dask scheduler at {self._address} has stopped answering"
            raise InputError(self.failure)

    def _ask(self, question: Callable[..., Any], *args: object, **options: object) -> Any:  # noqa: ANN401
        """With a time limit, which the client's own methods lack."""

        async def answer() -> object:
            return await question(*args, **options)

        return self._client.sync(answer, callback_timeout=_PATIENCE_SECONDS)

    def _fit_threads(self) -> int:
        end = time.monotonic() + _PATIENCE_SECONDS
        while not (threads := self._ask(self._client.nthreads)):
            if time.monotonic() > end:
                cause = f"has had no workers for {_PATIENCE_SECONDS} seconds"
                raise InputError(f"the Dask cluster at {self._address} {cause}")
            time.sleep(_POLL_SECONDS / 5)
        new = list(set(threads) - self._checked)
        # This uses only the standard library, so that a worker with no pyjb can still run it.
        question = self._client.run, pkgutil.resolve_name, "pyjb._version:__version__"
        answers = self._ask(*question, workers=new, on_error="return") if new else {}
        for worker, version in answers.items():
            if isinstance(version, ImportError):
                cause = f"the Dask worker {worker} has no pyjb: install pyjb {__version__} there"
                raise InputError(cause)
            if isinstance(version, str) and version != __version__:
                cause = f"the Dask worker {worker} has pyjb {version}, and this is {__version__}"
                raise InputError(cause)
        self._checked |= {worker for worker in answers if answers[worker] == __version__}
        return int(sum(threads.values()))

    def deliver(self, job: Callable[[], Any]) -> object:
        from distributed import KilledWorker

        for _ in range(TRIES):
            self.require_workers()
            # A job that was sent ahead is lost with its worker, and is then sent again.
            with suppress(CancelledError, KilledWorker, OSError):
                (sent,) = self._client.scatter([job], hash=False, timeout=_PATIENCE_SECONDS)
                future = self._client.submit(operator.call, sent, pure=False)
                while not future.done():
                    with suppress(TimeoutError):
                        return future.result(_POLL_SECONDS)
                    self.require_workers()
                return future.result(_PATIENCE_SECONDS)
        self.require_workers()
        raise PyjbError(KILLS_ITS_WORKER)


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        cause = '--scheduler needs Dask: in the checkout, run pip install ".[dask]"'
        raise InputError(cause) from None
    try:
        client = Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    # Dask would log a traceback for each of the failures that are reported here.
    logging.disable(logging.CRITICAL)
    cluster = _Cluster(client, address)
    try:
        relay = Relay(min(2 * cluster.require_workers(), _MOST_JOBS_AT_ONCE), cluster.deliver)
        try:
            yield relay
        finally:
            cluster.failure = cluster.failure or "the run has ended"
            relay.shutdown(wait=False, cancel_futures=True)
    finally:
        with suppress(OSError):
            client.close(timeout=2 * _POLL_SECONDS)
        logging.disable(logging.NOTSET)
