"""A pack is edited as a sender might edit it, and whoever opens it is told."""

import hashlib
import io
import json
import random
import shutil
import zipfile
from pathlib import Path, PureWindowsPath

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import uq
from studies import lognormal, records, records_study
from uq.errors import InputError
from uq.io import windows
from uq.results import archive

pytestmark = pytest.mark.usefixtures("no_figures")
MANIFEST, TABLE = "result/result.json", "result/data/reliability_by_year.parquet"


def study(table, **more):
    strength = {"design": {"del_1hz": 1.0}, "reliability": {"miner_sum": lognormal(0.3)}}
    return records_study(records([1]), loads={"table": str(table)}, **strength, **more)


def write_records(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    records(4 * np.random.default_rng(0).lognormal(0, 0.2, 400)).to_csv(path, index=False)
    return path


def files_in(pack):
    with zipfile.ZipFile(pack) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist() if not name.endswith("/")}


def listed(files):
    own = sorted(name for name in files if name != "SHA256SUMS")
    return "".join(f"{hashlib.sha256(files[name]).hexdigest()}  {name}\n" for name in own).encode()


def zipped(files, path, relist=False):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as pack:
        for name, content in (files | ({"SHA256SUMS": listed(files)} if relist else {})).items():
            pack.writestr(name, content)
    return path


def with_manifest(files, change):
    manifest = json.loads(files[MANIFEST])
    change(manifest)
    return files | {MANIFEST: json.dumps(manifest).encode()}


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    """The files of a pack whose verdict is FAIL."""
    from uq.engine.run import Machine
    from uq.study.packing import pack

    folder = tmp_path_factory.mktemp("sender")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("uq.report.charts.as_image", lambda chart, synthetic: "data:,")
        assert uq.run(study(write_records(folder / "a.csv")), folder / "out").facts["verdict"] == "FAIL"
    digest = pack(folder / "out", folder / "out.zip", Machine()).digest
    files = files_in(folder / "out.zip")
    assert files["SHA256SUMS"] == listed(files)
    assert digest == hashlib.sha256(listed(files)).hexdigest()
    return files


def test_an_honest_pack_agrees_and_prints_its_digest(honest, cli, tmp_path):
    output = cli("run", zipped(honest, tmp_path / "a.zip"), "--out", tmp_path / "again")[1]
    assert "no input has changed. The numbers are the same.\n" in output
    assert "agrees with its list" in output and hashlib.sha256(listed(honest)).hexdigest() in output


@pytest.mark.parametrize("seed", range(40))
def test_every_random_edit_is_named(honest, tmp_path, seed):
    rng, files = random.Random(seed), dict(honest)
    names = rng.sample(sorted(files), rng.randint(1, 3))
    for name in list(names):
        content, at = files.pop(name), rng.randrange(len(honest[name]))
        way = rng.choice(["flip", "cut", "append", "remove", "rename", "copy"])
        if way in ("rename", "copy"):
            names.append(f"{name}.bak")
            files[names[-1]] = content
        if way == "copy":
            names.remove(name)
        edited = {
            "flip": content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :],
            "cut": content[:at],
            "append": content + b" ",
            "copy": content,
        }
        files |= {name: edited[way]} if way in edited else {}
    try:
        with pytest.warns(UserWarning, match="has been edited"):
            said = uq.load_result(zipped(files, tmp_path / "a.zip")).alerts[0]
    except (InputError, pytest.fail.Exception) as error:
        said = str(error if isinstance(error, InputError) else error.__context__)
    # Without the list or the result, there is nothing to hold the other files against.
    basis = [name for name in (MANIFEST, "SHA256SUMS") if name in names]
    assert any(name in said for name in basis) or all(name in said for name in names), said
    assert any(name in said for name in names) or "SHA256SUMS" in basis


def false_pass(files):
    return files | {"result/report.html": files["result/report.html"].replace(b"FAIL", b"PASS")}


def raised_table(files):
    frame = pd.read_parquet(io.BytesIO(files[TABLE]))
    return files | {TABLE: frame.assign(annual_beta=frame["annual_beta"] + 2).to_parquet()}


def tripled_quantile(files):
    return with_manifest(files, lambda own: own["quantities"]["lifetime_years"].update(p05=300))


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (false_pass, "report.html says PASS, and the verdict is FAIL"),
        (raised_table, "the table reliability_by_year differs in annual_beta"),
        (tripled_quantile, "the p05 of lifetime_years was 300"),
        (lambda files: files | {"result/tables/checks.csv": b"a\n1\n"}, "tables/checks.csv is not the table"),
        (lambda files: with_manifest(files, lambda own: own["facts"].update(verdict="PASS")), "was PASS"),
    ],
)
def test_a_rerun_finds_an_edit_under_a_new_list(honest, tmp_path, edit, named):
    result = uq.run(zipped(edit(honest), tmp_path / "a.zip", relist=True))
    assert named in result.facts["rerun"] and result.facts["rerun"] in result.alerts
    assert result.provenance["pack_contents"]["digest"] != hashlib.sha256(listed(honest)).hexdigest()


def test_an_edit_is_named_on_rerunning_comparing_and_once_unzipped(honest, cli, tmp_path):
    edited = zipped(honest | {"README.txt": b"All is well."}, tmp_path / "edited.zip")
    status, output, _ = cli("run", edited, "--out", tmp_path / "again", "--fail-on", "fail")
    assert status == 1 and "README.txt has changed" in output and "numbers are the same" not in output
    assert "README.txt has changed" in (tmp_path / "again" / "report.html").read_text("utf-8")
    assert "README.txt has changed" in cli("compare", tmp_path / "again", edited)[1]
    shutil.unpack_archive(edited, tmp_path / "open")
    assert uq.run(tmp_path / "open" / "result").provenance["pack_contents"]["edits"] == [
        "README.txt has changed"
    ]


def test_a_slight_difference_is_told_but_heads_nothing(honest, tmp_path):
    def nudge(own):
        own["quantities"]["del_1hz"]["mean"] *= 1 + 1e-6
        own["provenance"]["versions"]["numpy"] = "2.0.0"

    result = uq.run(zipped(with_manifest(honest, nudge), tmp_path / "a.zip", relist=True))
    assert "numpy was 2.0.0" in result.facts["rerun"] and "the mean of del_1hz was" in result.facts["rerun"]
    assert "rerun-differs" not in result.warning_codes


def test_an_old_pack_says_that_it_has_no_list_and_still_shows_an_edited_input(tmp_path):
    old = Path(__file__).parents[1] / "released" / "pack-1.zip"
    assert "carries no list" in uq.load_result(old).warnings[0]
    files = files_in(old)
    name = next(name for name in files if name.startswith("inputs/"))
    with pytest.warns(UserWarning, match=f"{name} has changed"):
        uq.load_result(zipped(files | {name: b""}, tmp_path / "a.zip"))


@pytest.mark.parametrize(
    "way", ["{own}", "~/own.csv", "../../../*/own.csv", "**/../../../own.csv", "//host/a/b"]
)
def test_a_pack_reads_nothing_of_the_receivers(honest, tmp_path, monkeypatch, way):
    own = write_records(tmp_path / "own.csv")
    monkeypatch.setenv("HOME", str(tmp_path))
    table = way.format(own=own)
    files = with_manifest(
        honest, lambda it: it["provenance"]["study_as_written"]["loads"].update(table=table)
    )
    with pytest.raises(InputError, match="outside its pack"):
        uq.run(zipped(files, tmp_path / "a.zip", relist=True))


def test_the_study_folder_of_a_pack_cannot_be_moved_but_the_receiver_may_name_a_file(honest, tmp_path):
    files = with_manifest(honest, lambda own: own["provenance"].update(study_folder=str(tmp_path)))
    with pytest.raises(InputError, match="outside the pack"):
        uq.run(zipped(files, tmp_path / "a.zip", relist=True))
    own = {"loads.table": str(write_records(tmp_path / "own.csv"))}
    assert "The numbers are the same" in uq.run(zipped(honest, tmp_path / "b.zip"), None, own).facts["rerun"]


def test_no_path_stays_that_was_overridden_noted_or_compared(cli, tmp_path):
    old, new = (write_records(tmp_path / "anna.berg" / name / "aux.csv") for name in ("old data", "new"))
    notes = [r"From C:\Users\anna.berg\My Files\a.xlsx and \\anna.berg\share\b.csv, at 5 m/s."]
    uq.run(study(old, notes=notes), tmp_path / "first")
    uq.run(tmp_path / "first", tmp_path / "out", {"loads.table": str(new)})
    assert cli("pack", tmp_path / "out", "--out", tmp_path / "a.zip")[0] == 0
    files = files_in(tmp_path / "a.zip")
    for private in ("anna", "berg", "old data", "My Files", tmp_path.name):
        assert [name for name, content in files.items() if private.encode() in content] == [], private
    assert b"at 5 m/s" in files[MANIFEST] and all(map(windows.is_portable, files))
    assert "no input has changed. The numbers are the same" in uq.run(tmp_path / "a.zip").facts["rerun"]


def test_what_claims_to_be_huge_is_refused_with_its_limit(honest, tmp_path, monkeypatch):
    def parquet(table, times):
        with pq.ParquetWriter(sink := io.BytesIO(), table.schema, store_schema=False) as writer:
            for _ in range(times):
                writer.write_table(table)
        return sink.getvalue()

    one_text = pa.DictionaryArray.from_arrays(np.zeros(10**6, "i4"), ["x" * 10**5])
    for name, content in {
        MANIFEST: honest[MANIFEST] + b" " * 51_000_000,
        "result/draws.parquet": parquet(pa.table({"value": pa.nulls(10**7, pa.float64())}), 3),
        TABLE: parquet(pa.table({"text": one_text}), 1),
    }.items():
        with pytest.raises(InputError, match="limit of"):
            uq.load_result(zipped(honest | {name: content}, tmp_path / "a.zip"))
    monkeypatch.setattr(archive, "_ALWAYS_UNPACKED", 1000)
    monkeypatch.setattr(archive, "MOST_SWELLING", 20)
    with pytest.raises(InputError, match="the limit for its size"):
        uq.load_result(zipped(honest | {"inputs/zeros": bytes(10**7)}, tmp_path / "a.zip"))


@pytest.mark.parametrize("name", ["inputs/aux", "inputs/NUL.txt", "inputs/a.csv:hidden", "inputs/a./b"])
def test_windows_is_not_asked_for_a_reserved_name(honest, tmp_path, monkeypatch, name):
    monkeypatch.setattr(windows, "IS_WINDOWS", True)
    with pytest.raises(InputError, match="Windows cannot give a file the name"):
        uq.load_result(zipped(honest | {name: b""}, tmp_path / "a.zip"))


@pytest.mark.parametrize("folder", ["c:/Users/Anna/Study/data", "C:/users/anna/study/data"])
def test_on_windows_the_case_of_a_path_does_not_move_its_files(folder, monkeypatch):
    from uq.study import relocation

    file = PureWindowsPath(folder, "a.csv")
    named = relocation._Named(".loads.table", str(file), f"{folder}/", "a.csv", file.parent, {"a.csv": file})
    monkeypatch.setattr(relocation._Named, "of", lambda *_: named)
    moves = relocation.relocate({"table": str(file)}, PureWindowsPath("C:/Users/Anna/Study"), {file})
    assert list(moves.places) == ["data/a.csv"] and moves.rewritten == {str(file): "data/a.csv"}


def test_a_result_is_written_while_a_virus_scanner_holds_it(tmp_path, monkeypatch):
    rename, refusals = Path.rename, [PermissionError(13, "Access is denied")] * 2

    def held(self, target):
        if refusals:
            raise refusals.pop()
        return rename(self, target)

    monkeypatch.setattr(Path, "rename", held)
    result = uq.run(study(write_records(tmp_path / "a.csv")), tmp_path / "out")
    assert not refusals and uq.load_result(tmp_path / "out").values == result.values
