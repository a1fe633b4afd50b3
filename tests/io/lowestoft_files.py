"""An invented Lowestoft set, with each layout, gaps, and files that differ in their years and ages."""


def lowestoft(code, rows, layout=1, years="2001 2002", ages="1 3"):
    return f"Dab\n1 {code}\n{years}\n{ages}\n{layout}\n{rows}\n"


DAB = {
    "index.txt": "Dab\n1\nNATMOR.TXT\nC:\\dab\\canum.txt\nweca.txt \n\ncaton.txt\nfprop.txt\n**\nfleet.txt",
    "caton.txt": lowestoft(1, "25\n12"),
    "canum.txt": lowestoft(2, "100\t50\t10\t\n120 -1 NA"),
    "weca.txt": lowestoft(3, "0.1 0.2 0.5", layout=2),
    "natmor.txt": lowestoft(5, "0.25", layout=3, years="2001 2003", ages="0 3"),
    "fprop.txt": lowestoft(7, "0.1\n0.3", layout=5),
    "fleet.txt": "Dab\n102\n=Q1 trawl\t\n2001 2002\n1 1 0 0.25\n1 2\n1 40 10\n2 30 -1\n"
    "2nd survey\n2003 2003\n1 1\n-1 -1\n1 7.5\n",
}


def write_set(folder, changes=None):
    folder.mkdir(exist_ok=True)
    for name, text in (DAB | (changes or {})).items():
        (folder / name).write_text(text, encoding="utf-8")
