"""Compressed files, archives, workbooks and arrays, each written by its own library."""

import bz2
import gzip
import lzma
import pickle
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from scipy.io.matlab import MatlabObject

from moo.analysis.readers.opening import limits, matlab
from moo.analysis.readers.point_files import Reading, read_points
from moo.errors import InputError

POINTS = np.array([[0.1, 1750.25], [-0.25, 1 / 3], [3.0, 7e-05]])


def text(F):
    return pd.DataFrame(F, columns=["cost", "mass"]).to_csv(index=False).encode()


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)


def tarred(path, F):
    (member := path.with_name("points.csv")).write_bytes(text(F))
    with tarfile.open(path, "w:gz") as archive:
        archive.add(member, "./runs/points.csv")


def packed_array(path, F):
    with gzip.open(path, "wb") as file:
        np.save(file, F)


WRITERS = {
    "a.csv": lambda path, F: path.write_bytes(text(F)),
    "a.csv.gz": lambda path, F: path.write_bytes(gzip.compress(text(F).decode().encode("utf-16"))),
    "a.bz2": lambda path, F: path.write_bytes(bz2.compress(text(F).replace(b"\n", b"\r"))),
    "a.xz": lambda path, F: path.write_bytes(lzma.compress(text(F))),
    "a.zip": lambda path, F: zipped(path, {"d/": "", "d/a": text(F), "__MACOSX/d/._a": "\0"}),
    "a.tgz": tarred,
    "a.npy.gz": packed_array,
    "a.xlsx": lambda path, F: pd.DataFrame(F).to_excel(path, startrow=1),
    "bare.xlsx": lambda path, F: pd.DataFrame(F).to_excel(path, header=False, index=False),
    "a.parquet": lambda path, F: pd.DataFrame(F).rename(columns=str).to_parquet(path),
    "a.npz": lambda path, F: np.savez_compressed(path, F),
    "fields.npy": lambda path, F: np.save(path, np.rec.fromarrays(F.T, names="cost,mass")),
    "a.mat": lambda path, F: savemat(path, {"front": F, "seed": 3}, do_compression=True),
    "v4.mat": lambda path, F: savemat(path, {"front": F}, format="4"),
    "struct.mat": lambda path, F: savemat(path, {"result": {"decs": F + 1, "objs": F}}),
}


def sets_in(path, **options):
    return [points.F.tolist() for points in read_points(path, Reading(**options)).sets]


@pytest.mark.parametrize("name", WRITERS)
def test_every_container_gives_the_points_and_keeps_to_the_limits(tmp_path, monkeypatch, name):
    WRITERS[name](path := tmp_path / name, POINTS)
    assert sets_in(path) == [POINTS.tolist()]
    for limit, unit in (("MAX_ROWS", "2 rows"), ("MAX_VALUES", "2 values"), ("MAX_BYTES", "0 MB")):
        with monkeypatch.context() as patch, pytest.raises(InputError, match=f"more than {unit}"):
            patch.setattr(limits, limit, 2)
            sets_in(path)


@pytest.mark.parametrize("name", [name for name in WRITERS if name != "a.csv"])
def test_a_container_that_is_cut_short_is_refused(tmp_path, name):
    WRITERS[name](path := tmp_path / name, POINTS)
    path.write_bytes(path.read_bytes()[:-12])
    with pytest.raises(InputError, match=name):
        sets_in(path)


def test_a_size_is_refused_before_the_rest_is_read(tmp_path, monkeypatch):
    """Each of these files is damaged further on, which reading it all would have found."""
    path = tmp_path / "large"
    path.write_bytes(gzip.compress(b"1 2\n" * 4_000_000, compresslevel=1)[:-12])
    with pytest.raises(InputError, match="more than 2,000,000 rows"):
        sets_in(path)
    with path.open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 30)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(InputError, match="more than 20,000,000 values"):
        sets_in(path)
    savemat(path, {"s": {"F": np.zeros((500, 2))}}, appendmat=False, do_compression=True)
    path.write_bytes(path.read_bytes()[:-12])
    monkeypatch.setattr(matlab, "MAX_VALUES", 100)
    monkeypatch.setattr(limits, "MAX_VALUES", 100)
    with pytest.raises(InputError, match="more than 100 values"):
        sets_in(path)


def test_of_several_parts_the_user_chooses(tmp_path):
    with pd.ExcelWriter(book := tmp_path / "runs.xlsx") as writer:
        pd.DataFrame({"about": ["two runs"]}).to_excel(writer, sheet_name="notes", index=False)
        pd.DataFrame(POINTS, columns=["cost", "mass"]).to_excel(writer, sheet_name="run 1")
        pd.DataFrame(POINTS, columns=["mass", "cost"]).to_excel(writer, sheet_name="run 2")
    with pytest.raises(InputError, match=r"2 parts: run 1, run 2\. Choose with --part"):
        sets_in(book)
    with pytest.raises(InputError, match="unknown --part 'run 3'"):
        sets_in(book, part="run 3")
    assert sets_in(book, part="run 2") == [POINTS.tolist()]
    assert sets_in(book, part="run*") == [POINTS.tolist(), POINTS[:, ::-1].tolist()]


def test_matlabs_ways_to_hold_several_runs(tmp_path):
    path, runs = tmp_path / "runs.mat", [POINTS.tolist(), (POINTS + 1).tolist()]
    cell = np.empty(2, dtype=object)
    cell[:] = [POINTS, POINTS + 1]
    savemat(path, {"runs": cell})
    assert sets_in(path, part="runs{*}") == runs
    for array in (np.array(runs), np.stack(runs, axis=2)):
        savemat(path, {"runs": array})
        assert sets_in(path) == runs
    savemat(path, {"runs": np.ones((9, 3, 2))})
    with pytest.raises(InputError, match="which axis counts the runs"):
        sets_in(path)


def test_what_cannot_be_opened_gets_advice_that_fits(tmp_path):
    path, result = tmp_path / "result.mat", np.empty((1, 2), dtype=object)
    solutions = MatlabObject(np.array([[(POINTS[0],)]], dtype=[("obj", object)]), "SOLUTION")
    result[0, 0], result[0, 1] = 10_000, solutions
    savemat(path, {"result": result, "metric": {"runtime": 1.5, "IGD": POINTS}})
    for data, advice in (
        (path.read_bytes(), r"MATLAB objects.*result\{end\}\.objs"),
        (b"MATLAB 7.3 MAT-file, Platform: GLNXA64".ljust(512) + b"\x89HDF", "-v7"),
        (pickle.dumps(POINTS), "a pickle"),
        (b"SQLite format 3\0", "trials_dataframe"),
        (pd.DataFrame(POINTS).to_json().encode(), "it is JSON"),
    ):
        path.write_bytes(data)
        with pytest.raises(InputError, match=advice):
            sets_in(path)
