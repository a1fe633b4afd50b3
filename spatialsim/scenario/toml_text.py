"""A scenario file's text as TOML, with the slips of typing and pasting mended or named."""

import re
import tomllib
from pathlib import Path

from spatialsim import limits
from spatialsim.errors import InputError
from spatialsim.io.text import read_text, shown
from spatialsim.scenario.keys import Tree

_TRUTH = re.compile(r"(=\s*)(true|false)\b", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"|\'[^\']*\'')

#: What to say of a line that is not TOML, by what it holds outside its quotes.
_HINTS = {
    "[\u201c\u201d\u201e\u2018\u2019]": 'Use straight quotes: "',
    r"=\s*[+-]?\d+[, ]\d": "Write a number with a decimal point, and without thousands separators",
    r"=.*\d%": "Write a share as a fraction, as 0.05",
    r"[=\[,]\s*(?![+-]?[\d._]+(?i:e[+-]?\d+)?\s*([,\]}#]|$))\w[^=]*$(?<!\{)": "Put words and codes in quotes",
    r"^[^=\[\]]*$": "Begin a title or a remark with #",
}


def read_toml(path: Path) -> Tree:
    text = read_text(path, limits.SCENARIO_MB).replace("\N{NO-BREAK SPACE}", " ")  # as pasted from a web page
    lines = text.split("\n")
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except RecursionError:
            raise InputError(f"{shown(path)}: is not valid TOML: its brackets are nested too deeply") from None
        except ValueError as error:
            at = int(found[1]) - 1 if (found := re.search(r"at line (\d+)", str(error))) else len(lines) - 1
            mended = _TRUTH.sub(lambda match: match[0].lower(), lines[at]).replace("−", "-")
            if mended == lines[at]:
                raise InputError(f"{shown(path)}: is not valid TOML: {error}{_hint(str(error), mended)}") from None
            lines[at] = mended


def _hint(error: str, line: str) -> str:
    if "\\" in error or "hex" in error:
        return ". Write paths with / rather than \\"
    bare = _QUOTED.sub('""', line[:1000]).partition("#")[0].strip()
    if not bare or "Cannot" in error or bare.startswith("["):  # a key or a table that is given twice, or a heading
        return ""
    return next((f". {hint}" for pattern, hint in _HINTS.items() if re.search(pattern, bare)), "")
