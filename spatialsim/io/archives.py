"""Zip files, which workbooks and KMZ files also are."""

import zipfile
from pathlib import Path

from spatialsim.errors import InputError
from spatialsim.io.text import reading, shown
from spatialsim.limits import check_size


def members_of(path: Path) -> list[str]:
    """The files in a zip that is within the limit on size, without those that macOS adds."""
    try:
        with reading(path), zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InputError(
            f"{shown(path)}: is damaged, or is not a {path.suffix or 'zip'} file. Save it again."
        ) from None
    check_size(shown(path), sum(member.file_size for member in members), packed=True)
    if any(member.flag_bits & 1 for member in members):
        raise InputError(f"{shown(path)}: has a password. Save it without one.")
    names = (member.filename for member in members if not member.is_dir())
    return [name for name in names if not name.startswith("__MACOSX/") and not Path(name).name.startswith("._")]
