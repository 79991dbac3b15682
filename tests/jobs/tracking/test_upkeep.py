"""A store from another place, another MLflow or another host, and one that is damaged."""

import errno
import fcntl
import shutil
import socket
from contextlib import closing
from pathlib import Path

import pytest
from sweeps import assert_mirrored, free_port, wait_until

from moo.jobs.storage.folder import Folder
from moo.jobs.tracking import mirror
from moo.jobs.tracking.database import access, sharing


def annotate(place):
    """Do what users do. The result checks that all of it is still there."""
    client, sweep = place.client, place.experiment("sweep")
    noted, deleted, _ = place.runs("sweep")
    client.set_tag(noted, "mlflow.note.content", "converges early")
    client.update_run(noted, name="the best")
    client.log_text(noted, "my plot", "plot.txt")
    client.delete_run(deleted)
    client.set_experiment_tag(sweep, "mlflow.note.content", "for the paper")
    client.rename_experiment(sweep, "paper")
    own = client.create_run("0", run_name="by hand").info.run_id
    client.log_metric(own, "score", 0.5)
    client.log_text(own, "my table", "table.txt")

    def check(place):
        client = place.client
        assert place.visible().items() >= {"paper": 3, "Default": 1}.items()
        assert client.get_experiment(sweep).tags["mlflow.note.content"] == "for the paper"
        assert client.get_run(noted).data.tags["mlflow.note.content"] == "converges early"
        assert client.get_run(noted).info.run_name == "the best"
        assert client.get_run(own).data.metrics == {"score": 0.5}
        assert [each.path for each in client.list_artifacts(noted)] == ["front.csv", "plot.txt"]
        assert [each.path for each in client.list_artifacts(own)] == ["table.txt"]

    return check


def files_in(path):
    return {file: file.read_bytes() for file in path.rglob("*") if file.is_file()}


def kept(place):
    return list(place.path.glob("mlflow-old-*.db"))


def test_a_moved_folder_keeps_its_artifacts_its_notes_and_its_one_report(place, home):
    place.write_report("first")
    place.sync(3)
    check = annotate(place) if place.uri is None else None
    moved = place.at(place.path.rename(home / "moved"))
    moved.write_report("second")
    assert moved.sync(4)[0] == 1 and not place.path.exists() and not kept(moved)
    [report] = moved.runs("reports")
    assert Path(moved.client.download_artifacts(report, "index.html")).read_text() == "second"
    for run in moved.runs("paper" if check else "sweep"):
        assert moved.client.list_artifacts(run)[0].path == "front.csv"
    if check:
        check(moved)


@pytest.mark.parametrize("first_release", [False, True])
def test_a_copy_never_writes_into_the_original(place, home, first_release):
    place.write_report("the original's")
    place.sync(3)
    if first_release:
        place.as_first_released()
    before = files_in(place.path)
    bare = shutil.ignore_patterns("front.csv")
    copy = place.at(shutil.copytree(place.path, home / "copy", ignore=bare))
    copy.write_report("the copy's")
    assert copy.sync(4) == (1, 0, 0)
    assert files_in(place.path) == before
    assert copy.visible() == {"sweep": 4, "reports": 2 if place.uri else 1}
    assert all(copy.client.list_artifacts(run) for run in copy.runs("sweep"))


def downgrade(place):
    import sqlalchemy
    from alembic import command
    from mlflow.store.db.utils import _get_alembic_config

    config, engine = (
        _get_alembic_config(""),
        sqlalchemy.create_engine(f"sqlite:///{place.database}"),
    )
    with engine.begin() as connection:
        config.attributes["connection"] = connection
        command.downgrade(config, "-3")
    engine.dispose()


def test_an_older_database_is_upgraded_on_a_copy(mirrored, monkeypatch):
    from moo.jobs.tracking.database import upkeep

    check = annotate(mirrored)
    mirrored.as_first_released()
    downgrade(mirrored)
    before = mirrored.database.read_bytes()
    with pytest.raises(RuntimeError, match="older MLflow"):
        upkeep.require_fit(Folder(mirrored.path))
    ui = sharing.seated(Folder(mirrored.path), sharing.UI)
    with ui, pytest.raises(sharing.InUse, match="`moo ui` has it open"):
        mirrored.sync(4)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(upkeep, "relocate", lambda *_: 1 / 0)  # stops it with the draft half done
        mirrored.sync(4)
    assert mirrored.database.read_bytes() == before
    assert mirrored.sync(4) == (1, 1, 0)
    assert "it is upgraded" in mirrored.notes and not kept(mirrored)
    check(mirrored)


def test_a_newer_database_is_rebuilt_and_kept(mirrored):
    check = annotate(mirrored)
    mirrored.rows(
        "update alembic_version set version_num = 'future'",
        "alter table runs add column mood text",
        "alter table params rename to parameters",
    )
    before = mirrored.database.read_bytes()
    assert mirrored.sync(4) == (1, 1, 0)
    [old] = kept(mirrored)
    assert old.read_bytes() == before and old.name in mirrored.notes
    assert mirrored.rows("select count(*) from params where key = 'seed'") == [(4,)]
    check(mirrored)


@pytest.mark.parametrize("part", ["metrics", "runs", "experiments", "sqlite_master"])
def test_a_damaged_database_is_rebuilt_with_what_can_be_read(mirrored, part):
    mirrored.client.set_tag(mirrored.runs("sweep")[0], "verdict", "good")
    [(size,)] = mirrored.rows("pragma page_size")
    [(page,)] = mirrored.rows(f"select rootpage from sqlite_master where name = '{part}'") or [(1,)]
    with mirrored.database.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    mirrored.sync(8)
    assert "is damaged" in mirrored.notes and len(kept(mirrored)) == 1
    assert mirrored.visible() == {"sweep": 8}
    assert_mirrored(mirrored.path)
    verdicts = mirrored.rows(
        "select value from tags join runs using (run_uuid) where key='verdict'"
    )
    assert verdicts == ([] if part == "sqlite_master" else [("good",)])


def test_the_shortcut_ends_with_a_move_another_mlflow_or_a_change(mirrored, home, monkeypatch):
    folder = Folder(mirrored.path)
    mirror.note_mirrored(folder, None, mirror.contents(folder))
    assert mirror.is_mirrored(folder, None)
    assert not mirror.is_mirrored(Folder(shutil.copytree(folder.path, home / "copy")), None)
    with monkeypatch.context() as patch:
        patch.setattr(mirror, "version", lambda name: "3.99")
        assert not mirror.is_mirrored(folder, None)
    mirrored.database.write_bytes(b"damaged")
    assert not mirror.is_mirrored(folder, None)


def test_two_hosts_never_have_the_database_open_at_once(mirrored, moo_here, monkeypatch):
    with sharing.seated(Folder(mirrored.path), sharing.UI):
        assert mirrored.sync(4)[0] == 1
        here = socket.gethostname()
        monkeypatch.setattr(socket, "gethostname", lambda: "another node")
        with pytest.raises(sharing.InUse, match=f"on {here} has mlflow.db open"):
            mirrored.sync(5)
        refused = moo_here("ui", mirrored.path, "--port", free_port())
        assert refused.status == 1 and f"`moo ui` on {here}" in refused.err
    assert mirrored.sync(5)[0] == 1


def test_without_locks_the_living_clear_a_dead_neighbours_lock(mirrored, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "lockf", unsupported)
    monkeypatch.setattr(sharing, "ABANDONED_SECONDS", 0.1)
    folder, lock = Folder(mirrored.path), mirrored.path / access.LOCK_FOLDER
    with sharing.seated(folder, sharing.UI), closing(access.open_database(folder)) as database:
        database.execute("begin immediate")
        assert sharing.users(folder) and lock.exists()  # no one has died
        database.rollback()
        with sharing.seated(folder, sharing.MIRROR):
            lock.mkdir()
        wait_until(lambda: not lock.exists())
        assert database.execute("select count(*) from runs").fetchall() == [(3,)]
