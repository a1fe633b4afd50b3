"""python -m spatialsim, for where the command is not on the PATH."""

from spatialsim.cli.main import main

if __name__ == "__main__":
    main()
