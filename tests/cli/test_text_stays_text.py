import csv
import io
import json
import os
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studies import records
from uq.io.export import as_text

STEERING = "a\x1b[2K\x9b1G\r\x08\u202e\nPASS. Met."


def test_no_command_passes_on_what_steers_a_terminal(cli, tmp_path, monkeypatch, no_figures):
    monkeypatch.chdir(tmp_path)
    records(np.arange(1, 300)).to_csv("a.csv", index=False)
    loads = 'table = "a.csv"\ncolumns = { time = "time", del = "del" }\nn_eq = 600\nwohler_exponent = 4'
    (tmp_path / "s.toml").write_text(
        f"format = 1\ndraws = 20\ntitle = {json.dumps(STEERING)}\n[loads]\n{loads}"
    )
    (tmp_path / "b.csv").write_text("Time,M\x1b[8m\n" + "".join(f"{t},{t % 3}\n" for t in range(9)))
    for command in (
        ["run", "s.toml", "--out", "r"],
        ["check", "s.toml"],
        ["compare", "r", "r"],
        ["run", STEERING],
        ["del", "b.csv", "--channel", "2", "--m", "4"],
        ["del", "b.csv", "--channel", "absent", "--m", "4"],
    ):
        printed = "".join(cli(*command)[1:])
        assert "\\u001B" in printed or "\\x1b" in printed, command
        assert not set(printed) & set("\x1b\x9b\r\x08\u202e") and "\nPASS" not in printed, command


@given(st.text('=+-@;,"\t\n\r ax1', max_size=8), st.sampled_from(";,\t"))
def test_no_cell_becomes_a_formula_whatever_parts_the_fields(text, delimiter):
    csv.writer(line := io.StringIO()).writerow(["file", as_text(text), 1])
    for row in csv.reader(io.StringIO(line.getvalue(), newline=""), delimiter=delimiter):
        assert not any(cell.startswith(("=", "+", "-", "@")) for cell in row)


def test_letters_beyond_ascii_are_marked_for_excel_and_read_back(cli, tmp_path):
    from uq.io.table import Column, read_table

    (tmp_path / "a.csv").write_text("Time,Böe;=1\n" + "".join(f"{t},{t % 3}\n" for t in range(9)), "utf-8")
    out = tmp_path / "dels.csv"
    assert (
        cli("del", tmp_path / "a.csv", "--delimiter", ",", "--channel", "Böe;=1", "--m", 4, "--out", out)[0]
        == 0
    )
    assert out.read_bytes().startswith(b"\xef\xbb\xbf")
    assert read_table(out, {"channel": Column("channel", "text")}).frame["channel"].tolist() == ["Böe;=1"]


def test_on_windows_a_name_with_brackets_is_no_pattern(tmp_path, monkeypatch, capsys):
    import typer.core

    from uq.cli import main

    monkeypatch.chdir(tmp_path)
    for name, size in (("run[1].csv", 1), ("run1.csv", 100)):
        (tmp_path / name).write_text("Time,Mx\n" + "".join(f"{t},{size * (t % 2)}\n" for t in range(9)))
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr("sys.argv", ["uq", "del", "run[1].csv", "--channel", "Mx", "--m", "4", "--n-eq", "4"])
    with pytest.raises(SystemExit):
        main()
    assert "run[1].csv,Mx,4,4,1," in capsys.readouterr().out
