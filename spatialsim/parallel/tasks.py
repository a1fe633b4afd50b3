"""A Dask worker's side of the work. It is sent all that it needs, so it shares no disk with the client."""

import pickle
import tempfile
import warnings
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

from spatialsim.errors import InputError, InputWarning
from spatialsim.io.text import shown
from spatialsim.parallel.input_bundle import with_files
from spatialsim.parallel.model_cache import BuiltVariant, ModelCache, Variant

_BUILDING = Lock()  # a worker's threads share the workshop and the warning filters, but simulate side by side


class Task(NamedTuple):
    study: str  # errands of one study share a workshop
    task: Callable[[BuiltVariant], Any]
    variant: Variant
    files: list[tuple[str, str, str]]  # each one's path on the client, its name in messages and its digest


class Reply(NamedTuple):
    answer: Any
    warnings: list[str]
    error: str | None


def run_task(pickled: bytes, contents: Sequence[dict[str, bytes]], scratch: str) -> bytes:
    """A pickled Reply to a pickled Errand. `contents` are those of its files, and `scratch` is the worker's folder."""
    errand: Task = pickle.loads(pickled)
    copies: dict[str, str] = {}

    def as_the_user_knows_it(message: object) -> str:
        text = str(message)
        for path, name, _ in errand.files:
            text = text.replace(copies[path], name).replace(shown(Path(copies[path])), name)
        return text

    try:
        with _BUILDING, warnings.catch_warnings(record=True, action="always", category=InputWarning) as warned:
            for (path, _, digest), parts in zip(errand.files, contents, strict=True):
                copies[path] = str(_unpacked(parts, Path(scratch, "spatialsim", digest)))
            trial = _workshop(errand.study).build([with_files(scenario, copies) for scenario in errand.variant])
        doubts = [as_the_user_knows_it(each.message) for each in warned or () if each.category is InputWarning]
        return pickle.dumps(Reply(errand.task(trial), doubts, None))
    except InputError as error:
        return pickle.dumps(Reply(None, [], as_the_user_knows_it(error)))


@lru_cache(maxsize=2)
def _workshop(study: str) -> ModelCache:
    return ModelCache(threads=1)


def _unpacked(contents: dict[str, bytes], folder: Path) -> Path:
    """The first of the files. The folder appears whole."""
    if not folder.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(dir=folder.parent))
        for name, content in contents.items():
            (stage / name).write_bytes(content)
        stage.rename(folder)
    return folder.absolute() / next(iter(contents))
