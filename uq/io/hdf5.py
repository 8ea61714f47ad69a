"""HDF5 lets a file keep its values in other files, which no hash or pack of it would cover, or nowhere."""

from functools import lru_cache
from pathlib import Path

from uq.errors import InputError
from uq.io.channels import damaged, require_stored

HDF5_FAULTS = (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError, AttributeError)


def require_self_contained(path: Path) -> None:
    status = path.stat()
    if name := _first_outside(path, status.st_size, status.st_mtime_ns):
        cause = f"its variable {name!r} keeps its values in another file, which a result could not vouch for"
        raise InputError(cause, "Save it again as one file, with the values in it.", path)


@lru_cache(maxsize=1000)
def _first_outside(path: Path, *_stamp: int) -> str | None:
    import h5py

    def is_outside(name: bytes) -> bool:
        link = file.get(name, getlink=True)
        node = file[name] if isinstance(link, h5py.HardLink) else None
        if isinstance(node, h5py.Dataset):
            require_stored(node.size or 0, path)
        is_elsewhere = isinstance(node, h5py.Dataset) and bool(node.external or node.is_virtual)
        return is_elsewhere or isinstance(link, h5py.ExternalLink)

    try:
        with h5py.File(path, "r") as file:
            names: list[bytes] = []
            file.id.links.visit(names.append)  # an error within its callback would not come through
            return next((name.decode(errors="replace") for name in names if is_outside(name)), None)
    except InputError:
        raise
    except HDF5_FAULTS as error:
        raise damaged(f"it is truncated, or not HDF5 ({error})") from None
