"""What Windows makes of names and of files that another program holds open."""

import os
import re
import time
from pathlib import Path

IS_WINDOWS = os.name == "nt"
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]|[. ]$')
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds


def is_portable(path: str) -> bool:
    """Whether Windows can give a file this relative path.

    >>> is_portable("runs/auxiliary.csv"), is_portable("runs/AUX.csv"), is_portable("12:00/a.csv")
    (True, False, False)
    """
    names = [name for name in path.split("/") if name not in ("", ".", "..")]
    return not any(_DEVICE.fullmatch(name) or _FORBIDDEN.search(name) for name in names)


def move(source: Path, target: Path) -> None:
    """Rename, and try again for some seconds: a virus scanner or an indexer holds new files open briefly."""
    for pause in (*_PAUSES, None):
        try:
            source.replace(target) if source.is_file() else source.rename(target)
            return
        except PermissionError:
            if pause is None:
                raise
            time.sleep(pause)
