from spatialsim.case_studies.uk_grounds.__main__ import main

if __name__ == "__main__":
    main()
