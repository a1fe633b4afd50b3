"""What the machine offers a run."""

import math
import os
from contextlib import suppress
from pathlib import Path

import psutil

from spatialsim.errors import InputError

MEMORY_VARIABLE = "SPATIALSIM_MEMORY_GB"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def memory_bytes() -> float:
    """All that the machine has, or less where a container or a cluster's job is held to less."""
    if text := os.environ.get(MEMORY_VARIABLE):
        with suppress(ValueError):
            if float(text) > 0:
                return 1e9 * float(text)
        raise InputError(f'{MEMORY_VARIABLE}: must be a number of gigabytes, not "{text}"')
    return min(psutil.virtual_memory().total, _group_limit())


def _group_limit() -> float:
    """Of this process's Linux control group and those above it."""
    limits, root = [math.inf], Path("/sys/fs/cgroup")
    with suppress(OSError, ValueError):
        for line in Path("/proc/self/cgroup").read_text(encoding="utf-8").splitlines():
            _, controllers, path = line.split(":", 2)
            folder, name = (root / "memory", "memory.limit_in_bytes") if controllers else (root, "memory.max")
            for group in (Path(path), *Path(path).parents) if controllers in ("", "memory") else ():
                with suppress(OSError, ValueError):
                    limits.append(int((folder / group.relative_to("/") / name).read_text(encoding="utf-8")))
    return min(limits)
