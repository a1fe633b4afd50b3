"""The list command."""

import tomllib

from spatialsim.io import shipped


def print_built_ins() -> None:
    files = shipped.scenario_files()
    width = max(map(len, files))
    print("Scenarios:")
    for name, path in files.items():
        print(f"  {name:{width}}  {tomllib.loads(path.read_text(encoding='utf-8'))['description']}")
    print(f"\nZones for a closure's area: {', '.join(shipped.zone_files())}, or an ICES division such as 27.4.c")
