from spatialsim.case_studies.north_sea.__main__ import main

if __name__ == "__main__":
    main()
