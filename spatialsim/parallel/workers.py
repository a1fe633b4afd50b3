"""Where the variants of a study are run: in this process, or on a Dask cluster, with the same answers.

    with open_workers(scheduler, threads) as workers:
        for index, answer in workers.map(task, variants):
            ...

`map` may be called again and again. Each worker keeps its grids and stocks from one call to the next.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from numbers import Integral
from typing import Protocol

from spatialsim.errors import InputError, option
from spatialsim.parallel.model_cache import Answer, BuiltVariant, ModelCache, Variant, VariantError

_MOST_THREADS = 1024


class Workers(Protocol):
    def map(self, task: Callable[[BuiltVariant], Answer], variants: Iterable[Variant]) -> Iterator[tuple[int, Answer]]:
        """Each variant's place among `variants` and the task's answer, as they finish and so in any order.

        The task and its answer are pickled, and a task whose worker dies is done again. The first variant that
        cannot be built or run raises a VariantError.
        """


def check_workers(scheduler: object, threads: object) -> None:
    """Refuse keywords that `open_workers` cannot take."""
    if threads is not None and not (isinstance(threads, Integral) and 1 <= int(threads) <= _MOST_THREADS):
        raise InputError(f"{option('threads')}: must be a whole number from 1 to {_MOST_THREADS}, not {threads!r}")
    if not isinstance(scheduler, str | None):
        raise InputError(f'{option("scheduler")}: must be "local" or an address such as "tcp://HOST:8786"')


@contextmanager
def open_workers(scheduler: str | None, threads: int | None) -> Iterator[Workers]:
    """`scheduler` is None for this process, "local" for a cluster of `threads` processes, or a cluster's address."""
    if scheduler is None:
        yield _InProcess(ModelCache(threads))
        return
    if find_spec("distributed") is None:
        raise InputError(
            f'{option("scheduler")}: needs Dask, which is not installed. Install the extra with pip install ".[dask]" '
            f"in spatialsim's folder, or leave {option('scheduler')} out to run in this process."
        )
    from spatialsim.parallel.cluster import open_cluster

    with open_cluster(scheduler, threads) as cluster:
        yield cluster


class _InProcess:
    def __init__(self, cache: ModelCache) -> None:
        self._cache = cache

    def map(self, task: Callable[[BuiltVariant], Answer], variants: Iterable[Variant]) -> Iterator[tuple[int, Answer]]:
        for index, variant in enumerate(variants):
            try:
                answer = task(self._cache.build(variant))
            except InputError as error:
                raise VariantError(str(error), index) from None
            yield index, answer
