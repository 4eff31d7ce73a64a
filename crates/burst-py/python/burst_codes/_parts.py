"""Running a job's parts on an executor, and merging them."""

import json
import secrets
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from . import _native
from ._arguments import whole

#: The part's number from 1, and the number of parts.
Shard = tuple[int, int]


class Executor(Protocol):
    """What a Dask client and the executors of `concurrent.futures` have in common."""

    def submit(self, function: Callable[[], str], /) -> Any: ...


def _run_part(job: Callable[[Shard], str], shard: Shard, _token: str) -> str:
    """Dask names a task by its arguments. The token keeps a job from meeting the cancelled tasks of its last run."""
    return job(shard)


def run(job: Callable[[Shard], str], executor: Executor | None, parts: int | None, usual: int) -> Any:
    """The merged result, as it is read from JSON. An executor gets `usual` parts, unless `parts` is given."""
    count = whole("parts", parts) if parts is not None else 1 if executor is None else min(usual, 2**20)
    if not 1 <= count <= 2**20:
        raise ValueError(f"parts is {count}, but must be from 1 to 2^20")
    token = secrets.token_hex(8)
    jobs = [partial(_run_part, job, (index, count), token) for index in range(1, count + 1)]
    if executor is None:
        return json.loads(_native.merge([each() for each in jobs]))
    if not hasattr(executor, "submit"):
        raise TypeError(f"the executor must have a submit method, which {type(executor).__name__} has not")
    futures = []
    try:
        for each in jobs:
            futures.append(executor.submit(each))
        return json.loads(_native.merge([future.result() for future in futures]))
    except BaseException:
        for future in futures:
            future.cancel()
        raise
