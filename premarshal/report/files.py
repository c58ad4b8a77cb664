"""Writing a file so that it is either whole or untouched."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from premarshal.model.errors import FileError
from premarshal.model.instance import PathLike


def is_stream(path: PathLike) -> bool:
    """A FIFO or a device, which must be written to, and not replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def require_writable(path: PathLike) -> None:
    """Find out before the work, not after it, that its result has nowhere to go."""
    with _explained(path):
        with suppress(FileNotFoundError):
            if stat.S_ISDIR(os.stat(path).st_mode):
                raise _unwritable(path, "it is a folder")
        if is_stream(path):
            if not os.access(path, os.W_OK):
                raise _unwritable(path, "no permission")
        elif not (real := Path(os.path.realpath(path))).parent.is_dir():
            folder = real.parent if os.path.islink(path) else Path(path).parent
            raise _unwritable(path, f"there is no folder {folder}")
        else:
            (scratch := _scratch(real)).touch(exist_ok=False)
            scratch.unlink()


def write_atomically(path: PathLike, pieces: Iterable[str]) -> None:
    """Write beside the file, then take its place in one step, with its mode and its owner."""
    require_writable(path)
    real = Path(os.path.realpath(path))
    scratch, stream = _scratch(real), is_stream(path)
    with _explained(path):
        try:
            with open(
                path if stream else scratch, "w", encoding="utf-8", errors="replace", newline=""
            ) as file:
                if not stream and real.exists():
                    _copy_rights(real.stat(), scratch)
                file.writelines(pieces)
                file.flush()
                if not stream:
                    os.fsync(file.fileno())
            if not stream:
                scratch.replace(real)
        finally:
            with suppress(OSError):
                scratch.unlink()


def _scratch(real: Path) -> Path:
    return real.with_name(f".{real.name[:40]}.{os.urandom(4).hex()}.tmp")


def _copy_rights(old: os.stat_result, path: Path) -> None:
    """The group may be ours to keep where the owner is not."""
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(path, owner, group)
    with suppress(PermissionError):  # some file systems have no modes
        path.chmod(stat.S_IMODE(old.st_mode))


@contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _unwritable(path, error.strerror) from None


def _unwritable(path: PathLike, cause: str | None) -> FileError:
    return FileError(f"cannot be written: {cause}").located(str(path), file=str(path))
