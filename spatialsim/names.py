"""Names as people type them: in any letter case, and with spaces, hyphens and underscores mixed up."""

import re
import unicodedata
from collections.abc import Iterable, Sequence


def folded(name: str) -> str:
    """What all spellings of a name share."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFC", name).strip().casefold())


def spelled(text: str, known: Iterable[str]) -> str:
    """The known name that `text` spells, if there is just one; otherwise `text` as it is."""
    names = set(known)
    if text in names:
        return text
    readings = [name for name in names if folded(name) == folded(text)]
    return readings[0] if len(readings) == 1 else text


def file_names(stocks: Sequence[str], ending: str) -> dict[str, str]:
    """A different file name for each stock, whatever characters its own name holds."""
    slugs = [re.sub(r"[^\w-]+", "-", stock.lower()).strip("-")[:60] or "stock" for stock in stocks]
    return {
        stock: slug + f"-{number}" * (slugs.count(slug) > 1) + ending
        for number, (stock, slug) in enumerate(zip(stocks, slugs, strict=True), start=1)
    }
