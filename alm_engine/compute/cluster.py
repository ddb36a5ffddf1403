"""Runs blocks on a Dask cluster instead of this process's threads."""

import atexit
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any

from alm_engine.compute.version import code_version
from alm_engine.errors import InputError

CONNECT_SECONDS = 5
# Long enough for a worker that died to be started again.
NO_WORKER_SECONDS = 60

_clients: dict[str, Any] = {}
_connecting = threading.Lock()


class Cluster:
    """The same three calls as the thread pool's runner."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client = _client(address)
        self._staffed = time.monotonic()
        self.slots = max(self._threads(), 1)

    def submit(self, function: Callable[[Any], Any], item: Any) -> Any:
        return self._client.submit(_on_same_code, code_version(), function, item, pure=False)

    def result(self, future: Any, seconds: float) -> Any:
        """Raises TimeoutError if the block is not done in that time."""
        from distributed import KilledWorker, wait

        try:
            # Only the wait is timed: fetching a large result may take longer.
            with self._client.as_current():
                wait([future], seconds)
            return future.result()
        except TimeoutError:
            if not self._threads() and time.monotonic() - self._staffed > NO_WORKER_SECONDS:
                raise InputError(f"The Dask cluster at {self._address} has no worker.") from None
            raise
        except KilledWorker:
            raise InputError(
                f"Workers of the Dask cluster at {self._address} keep dying on one block. "
                "Give them more memory."
            ) from None
        except (CancelledError, OSError):
            raise self._lost() from None

    def _threads(self) -> int:
        try:
            threads = sum(self._client.nthreads().values())
        except Exception:  # Dask reports a lost scheduler under several types.
            raise self._lost() from None
        if threads:
            self._staffed = time.monotonic()
        return threads

    def _lost(self) -> InputError:
        return InputError(f"The connection to the Dask scheduler at {self._address} was lost.")


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "Running on a cluster needs Dask: pip install 'alm-engine[cluster]'."
        ) from None
    with _connecting:
        if address not in _clients or _clients[address].status != "running":
            try:
                _clients[address] = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError):
                raise InputError(
                    f"No Dask scheduler answers at {address}. Check the address, which looks like "
                    "tcp://127.0.0.1:8786, or leave it out to compute on this machine."
                ) from None
            atexit.register(_clients[address].close)
        return _clients[address]


def _on_same_code(version: str, function: Callable[[Any], Any], item: Any) -> Any:
    if version != code_version():
        raise InputError("A Dask worker runs another version of the engine. Install the same one.")
    return function(item)
