# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a name from the air leads in a user's folder, and the files that stand beside it."""

import fcntl
import hashlib
import os
import re
from pathlib import Path

from .._formats.files import printable

RESUME_HEADER_BYTES = 48


def place_in(folder: Path, name: str) -> Path:
    """`name` is one that the core has found fit. Refuses a way that leads through a link."""
    path = folder / name
    for part in [path, *path.parents][:name.count("/") + 1]:
        if part.is_symlink():
            raise ValueError(f"{printable(str(part))} exists as a link, which no name from the air "
                             "may follow")
        if part != path and part.exists() and not part.is_dir():
            raise ValueError(f"{printable(str(part))} exists, and is no folder")
    return path


def _version(path: Path, number: int) -> Path:
    return path if number == 1 else path.with_name(f"{path.stem}~{number}{path.suffix}")


def last_and_next_version(path: Path) -> tuple[Path | None, Path]:
    """They are cam.png, cam~2.png and so on, of which the user may have removed any."""
    pattern = re.compile(f"{re.escape(path.stem)}(?:~([2-9]|[1-9][0-9]+))?{re.escape(path.suffix)}")
    names = os.listdir(path.parent) if path.parent.is_dir() else []
    last = max((int(found[1] or 1) for found in map(pattern.fullmatch, names) if found), default=0)
    return _version(path, last) if last else None, _version(path, last + 1)


def is_plain_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


class ResumeFile:
    """The core's, for one name. It is hidden, and only its user can read it."""

    def __init__(self, folder: Path, name: str) -> None:
        self.path = folder / f".gr_dsc-{hashlib.sha256(os.fsencode(name)).hexdigest()[:16]}.resume"
        self.descriptor = os.open(self.path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600)
        try:
            fcntl.flock(self.descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if os.fstat(self.descriptor).st_uid != os.geteuid():
                raise PermissionError(f"{self.path} is another user's")
        except OSError:
            os.close(self.descriptor)
            raise

    @property
    def has_frames(self) -> bool:
        return os.fstat(self.descriptor).st_size > RESUME_HEADER_BYTES

    def close(self) -> None:
        if not self.has_frames:
            self.path.unlink(missing_ok=True)
        os.close(self.descriptor)
