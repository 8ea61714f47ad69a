"""Tells what wrote a file, and which other files belong to it."""

import glob
import re
from collections.abc import Sequence
from pathlib import Path

from uq.errors import InputError
from uq.io.channels import damaged
from uq.io.hdf5 import require_self_contained

_HDF5 = b"\x89HDF"
_READ = {b"PAR1": "Parquet", b"PK\x03\x04": "workbook", b"\xd0\xcf\x11\xe0": "workbook", b"TDSm": "TDMS"}
_READ |= {b"CDF\x01": "netCDF", b"CDF\x02": "netCDF"}
_PACKED, _EXPORT = "Unpack it; gzip is read as it is.", "Export it as CSV or Parquet."
_NOT_READ = {
    b"CDF\x05": ("netCDF with 64-bit data (CDF-5)", "Convert it with `nccopy -k nc4`."),
    b"GRIB\x00": ("GRIB", "Convert it to netCDF."),
    b"\x0e\x03\x13\x01": ("HDF4", "Convert it to netCDF."),
    b"TDSh": ("the index of a TDMS file", "Give the .tdms file."),
    b'"TOB': ("a Campbell binary table (TOB)", "Convert it to TOA5 with CardConvert."),
    b"|CF,": ("an imc FAMOS file", _EXPORT),
    b"MDF     ": ("an ASAM MDF file", _EXPORT),
    b"MULTI_STREAM": ("a Dewesoft file", _EXPORT),
    b"ARROW1": ("an Arrow or Feather file", _EXPORT),
    b"\x93NUMPY": ("a NumPy array", _EXPORT),
    b"\x80\x04\x95": ("a Python pickle", _EXPORT),
    b"\x80\x05\x95": ("a Python pickle", _EXPORT),
    b"SQLite format 3": ("an SQLite database", _EXPORT),
    b"\x00\x01\x00\x00Standard ": ("an Access database", _EXPORT),
    b"%PDF-": ("a PDF document", _EXPORT),
    b"BZh9": ("a bzip2 archive", _PACKED),
    b"\xfd7zXZ": ("an xz archive", _PACKED),
    b"\x28\xb5\x2f\xfd": ("a Zstandard archive", _PACKED),
    b"7z\xbc\xaf": ("a 7-Zip archive", _PACKED),
    b"Rar!\x1a": ("a RAR archive", _PACKED),
}
_NOT_READ_BY_SUFFIX = {
    ".bts": "a TurbSim wind field",
    ".wnd": "a wind field",
    ".sim": "an OrcaFlex simulation",
    ".rld": "an NRG logger file",
    ".rwd": "an NRG logger file",
    ".npz": "a NumPy archive",
    ".grib": "GRIB",
    ".grb": "GRIB",
    ".mat": "a MATLAB file of version 4",
}
_BLADED_GROUP = re.compile(r"\.[$%]\d{2,4}")
_BLADED_OTHER = re.compile(r"\.[$%][a-z]{2}")


def not_read(what: str, remedy: str = _EXPORT) -> InputError:
    return InputError(f"this is {what}, a format that is not supported", remedy)


def format_of(path: Path) -> str:
    """Mostly by the content, since exports are often misnamed. A known format that is not read is refused."""
    suffix = path.suffix.lower()
    with path.open("rb") as file:
        head = file.read(512)
    binary = b"\0\0\0" in head and not head.startswith((b"\xff\xfe", b"\0\0\xfe\xff", b"\x1f\x8b"))
    if suffix == ".outb":
        return "OpenFAST binary"
    if suffix == ".sel" or hawc2_partner(path):
        return "HAWC2"
    if suffix == ".$pj" or _BLADED_GROUP.fullmatch(suffix):
        return "Bladed"
    if head.startswith((_HDF5, b"MATLAB 7.3")):
        require_self_contained(path)
    if head.startswith(_HDF5):
        return _hdf5_format(path)
    if re.match(rb"MATLAB \d\.\d MAT-file", head):
        return "MATLAB"
    if head[:4] in _READ and suffix != ".npz":
        return _READ[head[:4]]
    if binary and suffix in (".int", ".res"):
        return "FLEX"
    for magic, (what, remedy) in _NOT_READ.items():
        if head.startswith(magic):
            raise not_read(what, remedy)
    if b"\0" in head and suffix in _NOT_READ_BY_SUFFIX:
        raise not_read(_NOT_READ_BY_SUFFIX[suffix])
    return "text"


def _hdf5_format(path: Path) -> str:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            if any(re.fullmatch(r"block\d+", name) for name in file):
                return "gtsdf"
            if "_NCProperties" in file.attrs or any(
                "CLASS" in file[name].attrs and isinstance(file[name], h5py.Dataset) for name in file
            ):
                return "netCDF"
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise damaged(f"it is truncated, or not HDF5 ({error})") from None
    raise not_read("HDF5 in another layout than gtsdf or netCDF")


def files_of(path: Path) -> list[Path]:
    """Every file that may be opened to read this one. Readers take their companions from here."""
    suffix = path.suffix.lower()
    if suffix == ".$pj":
        others = [file for group in bladed_groups(path) for file in bladed_pair(group)]
    elif _BLADED_GROUP.fullmatch(suffix):
        others = list(bladed_pair(path))
    elif suffix in (".int", ".res"):
        others = flex_sensor_files(path)
    else:
        others = list(filter(None, [hawc2_partner(path)]))
    return [path, *(other for other in others if other != path and other.is_file())]


def without_partners(paths: Sequence[Path]) -> list[Path]:
    """A pattern such as "run.*" matches all the files of a result, which are one series."""
    leading = [path for path in paths if re.fullmatch(r"\.(sel|int|res|\$pj|\$\d+)", path.suffix.lower())]
    covered = {other for path in leading for other in files_of(path)[1:]}
    projects = {path.with_suffix("") for path in leading if path.suffix.lower() == ".$pj"}
    covered |= {path for path in paths if _is_bladed_extra(path) and path.with_suffix("") in projects}
    given = set(paths)
    covered |= {path for path in paths if path.suffix == ".tdms_index" and path.with_suffix(".tdms") in given}
    return [path for path in paths if path not in covered]


def _is_bladed_extra(path: Path) -> bool:
    suffix = path.suffix.lower()
    return suffix == ".in" or (suffix != ".$pj" and _BLADED_OTHER.fullmatch(suffix) is not None)


def hawc2_partner(path: Path) -> Path | None:
    """The .dat of a .sel, or the .sel of a .dat, if it is there."""
    other = {".sel": ".dat", ".dat": ".sel"}.get(path.suffix.lower())
    options = [path.with_suffix(other), path.with_suffix(other.upper())] if other else []
    return next((option for option in options if option.is_file()), None)


def bladed_pair(path: Path) -> tuple[Path, Path]:
    """The header and the data of one group of outputs."""
    return path.with_suffix(f".%{path.suffix[2:]}"), path.with_suffix(f".${path.suffix[2:]}")


def bladed_groups(project: Path) -> list[Path]:
    """The headers of a run's groups."""
    found = project.parent.glob(f"{glob.escape(project.stem)}.%*")
    return sorted(
        path for path in found if path.stem == project.stem and _BLADED_GROUP.fullmatch(path.suffix)
    )


def flex_sensor_files(path: Path) -> list[Path]:
    """The lists that may name the sensors of a FLEX result, the run's own first."""
    names = [
        f"{path.stem}.sensor",
        f"{path.stem}.Sensor",
        f"Sensor_{path.stem}",
        "sensor",
        "Sensor",
        "SENSOR",
    ]
    return [path.with_name(name) for name in names if path.with_name(name).is_file()][:1]
