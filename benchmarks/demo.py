"""Time the demo, its first compilation and --help, each as a whole process: make bench"""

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
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"Peak memory                   {peak:6.0f} MB")


if __name__ == "__main__":
    main()
