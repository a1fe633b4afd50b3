"""Time the demo, its first compilation, --help and the mixed fishery, each as a whole process: make bench"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time

DEMO = ["compare", "north-sea", "plaice-box-open", "plaice-box-1989", "plaice-box-closed"]


def seconds(arguments: list[str], folder: str) -> float:
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "spatialsim", *arguments],
        cwd=folder,
        env=os.environ | {"NUMBA_CACHE_DIR": folder},
        stdout=subprocess.DEVNULL,
        check=True,
    )
    return time.perf_counter() - start


def print_peak() -> None:
    """Of the largest process so far."""
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"Peak memory                   {peak / 1e6:6.0f} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print(f"The demo, compiling first     {seconds(DEMO, folder):6.1f} s")
        for label, arguments in {
            "The demo": DEMO,
            "The demo, with --no-report": [*DEMO, "--no-report"],
            "uk-grounds": ["run", "uk-grounds"],
            "--help": ["--help"],
        }.items():
            print(f"{label:29} {statistics.median(seconds(arguments, folder) for _ in range(3)):6.2f} s")
        print_peak()
        seconds(["run", "mixed-first-quota", "--years", "3", "--no-report"], folder)  # compiles the quotas
        for child in ("mixed-dogger-bank", "mixed-first-quota", "mixed-last-quota"):
            times = [seconds(["compare", "north-sea-mixed", child], folder) for _ in range(3)]
            print(f"{child:29} {statistics.median(times):6.1f} s")
            print_peak()


if __name__ == "__main__":
    main()
