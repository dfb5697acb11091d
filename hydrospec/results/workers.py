"""Working on several cases at once, each in a forked process. Only the command line allows it.

A worker starts as a copy of this process, so it needs no imports and is sent no inputs. It sends back only what it has
made. Whatever goes wrong in a worker, the work is done again here, so results and errors are those of a plain loop.
"""

import gc
import io
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar

from hydrospec._common import progress
from hydrospec.scenario.choice import Choice
from hydrospec.scenario.inputs.spec import Spec
from hydrospec.scenario.loading import Scenario
from hydrospec.scenario.plan import Plan

Item = TypeVar("Item")
Made = TypeVar("Made")

_MOST_WORKERS = 8
"""Each takes memory, and a programme has too few long operations to keep more of them busy."""
_MOST_ITEMS = 200
"""More cases than this are small ones, which take longer to send back than to work out."""
_INPUT_TYPES = {Spec, Choice, Plan, Scenario}
"""These never change, so a worker refers to those that were there before it started, and does not copy them."""

_ALLOWED: ContextVar[bool] = ContextVar("workers_allowed", default=False)
_inputs: dict[int, object] = {}
"""While workers run: the objects of `_INPUT_TYPES` that they started with, by id."""
_work: list[Callable[[int], object]] = []
"""In a worker: the function that works out the item of a given number."""


@contextmanager
def allowed() -> Iterator[None]:
    """Within this, `each` may fork. A library must not do that to its caller's program."""
    token = _ALLOWED.set(True)
    try:
        yield
    finally:
        _ALLOWED.reset(token)


def cores() -> int:
    """How many cores this process may keep busy. HYDROSPEC_CORES can lower it, and a worker has only its own."""
    if _work:
        return 1
    count = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        count = len(os.sched_getaffinity(0))
    asked = os.environ.get("HYDROSPEC_CORES", "")
    if asked.isdecimal() and int(asked) > 0:
        return min(int(asked), count)
    return count


def each(
    function: Callable[[Item], Made], items: Sequence[Item], label: str, is_slow: Callable[[Item], bool] | None = None
) -> list[Made]:
    """The function's result for each item, in order. `label` is that of the progress bar.

    The function may run in another process, so nothing that it does counts but what it returns. The items that
    `is_slow` picks out are started first, so that no core is left with one of them at the end.
    """
    count = min(cores(), len(items), _MOST_WORKERS)
    if count < 2 or len(items) > _MOST_ITEMS or not _may_fork():
        return [function(item) for item in progress.track(items, label)]

    order = list(range(len(items)))
    if is_slow is not None:
        order.sort(key=lambda number: not is_slow(items[number]))

    made: dict[int, Made] = {}
    # A system may refuse more processes, or have none of the semaphores that a pool needs.
    with suppress(OSError, NotImplementedError), _pool(count, lambda number: function(items[number])) as pool:
        numbers: dict[Future[bytes], int] = {}
        for number in order:
            numbers[pool.submit(_work_on, number)] = number
        for future in progress.track(as_completed(numbers), label, len(items)):
            if future.exception() is None:
                made[numbers[future]] = pickle.loads(future.result())

    for number, item in enumerate(items):
        if number not in made:
            made[number] = function(item)
    return [made[number] for number in range(len(items))]


def _may_fork() -> bool:
    """A fork is not safe on macOS, nor beside another thread. A process of some other pool has its share of cores."""
    is_alone = threading.active_count() == 1 and multiprocessing.parent_process() is None
    return _ALLOWED.get() and sys.platform == "linux" and is_alone


@contextmanager
def _pool(count: int, work: Callable[[int], object]) -> Iterator[ProcessPoolExecutor]:
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _start_worker, (work,))
    known = gc.get_objects()
    input_types = {kind for kind in set(map(type, known)) if not _INPUT_TYPES.isdisjoint(kind.__mro__)}
    _inputs.update((id(value), value) for value in known if type(value) in input_types)
    try:
        yield pool
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        _inputs.clear()


def _start_worker(work: Callable[[int], object]) -> None:
    _work.append(work)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends its workers.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent has been killed would otherwise wait for work for ever."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _work_on(number: int) -> bytes:
    with progress.shown_on(io.StringIO()):  # Only the parent draws a bar.
        made = _work[0](number)
    message = io.BytesIO()
    _ResultPickler(message, pickle.HIGHEST_PROTOCOL).dump(made)
    return message.getvalue()


class _ResultPickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if id(value) in _inputs:
            return _input_with_id, (id(value),)
        return NotImplemented


def _input_with_id(key: int) -> object:
    return _inputs[key]
