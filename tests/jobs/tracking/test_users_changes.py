"""What a user does in MLflow stands, and new runs stay in sight."""

import os
import sqlite3
from contextlib import closing

import pytest

RELEASES = pytest.mark.parametrize("first_release", [False, True], ids=["today", "first_release"])


def collect_garbage(place):
    import mlflow
    from mlflow.cli import gc

    uri = place.client.tracking_uri
    try:
        gc.main(["--backend-store-uri", uri, "--tracking-uri", uri], standalone_mode=False)
    finally:
        mlflow.set_tracking_uri(None)


@RELEASES
def test_a_deleted_experiment_stays_so_and_new_runs_show(place, first_release):
    if first_release:
        place.as_first_released()
    first = place.experiment("sweep")
    place.client.delete_experiment(first)
    assert place.sync(3) == (0, 3, 0) and place.visible() == {}
    assert place.sync(4) == (1, 3, 0) and place.visible() == {"sweep (2)": 1}
    assert 'go to the MLflow experiment "sweep (2)"' in place.notes
    place.client.delete_experiment(place.experiment("sweep (2)"))
    assert place.sync(5) == (1, 4, 0) and place.visible() == {"sweep (3)": 1}
    place.client.restore_experiment(first)
    assert place.sync(6) == (1, 1, 0) and place.visible() == {"sweep": 4, "sweep (3)": 1}


@pytest.mark.parametrize("moment", ["between batches", "once the experiment is chosen"])
def test_a_deletion_in_mid_sweep(place, moment):
    def choose_and_lose(name):
        del store.experiment
        chosen = store.experiment(name)
        place.client.delete_experiment(chosen.experiment_id)
        return chosen

    with place.store() as store:
        store.copy(place.entries[:4])
        if moment == "between batches":
            place.client.delete_experiment(place.experiment("sweep"))
        else:
            store.experiment = choose_and_lose
        store.copy(place.entries[4:6])
    assert place.visible() == {"sweep (2)": 2} and "sweep (2)" in place.notes


@RELEASES
def test_a_renamed_experiment_keeps_getting_the_runs(place, first_release):
    if first_release:
        place.as_first_released()
    place.client.rename_experiment(place.experiment("sweep"), 'Bo\'s "best" 100%')
    place.client.create_experiment("sweep")
    assert place.sync(4) == (1, 0, 0) and place.visible() == {'Bo\'s "best" 100%': 4}


def test_runs_stay_as_the_user_left_them_even_after_gc(place):
    client, (deleted, renamed, failed) = place.client, place.runs("sweep")
    client.delete_run(deleted)
    client.update_run(renamed, name="the best")
    client.delete_tag(renamed, "host")
    client.set_terminated(failed, "FAILED")
    place.as_first_released()
    assert place.sync(3) == (0, 1, 0)
    assert client.get_run(renamed).info.run_name == "the best"
    assert "host" not in client.get_run(renamed).data.tags
    assert client.get_run(failed).info.status == "FAILED"
    collect_garbage(place)
    assert place.sync(3) == (0, 0, 1)
    client.delete_experiment(place.experiment("sweep"))
    collect_garbage(place)
    assert place.sync(4) == (1, 0, 3) and place.visible() == {"sweep": 1}
    assert place.sync(4, refill=True) == (3, 0, 0) and place.visible() == {"sweep": 4}


def test_a_store_that_was_started_afresh_gets_everything(place, template):
    with (
        closing(sqlite3.connect(template / "mlflow.db")) as empty,
        closing(sqlite3.connect(place.database)) as database,
    ):
        empty.backup(database)
    assert place.sync(3) == (3, 0, 0)


def test_runs_that_the_first_release_put_into_a_deleted_experiment_come_out(mirrored):
    mirrored.as_first_released()
    mirrored.client.delete_experiment(mirrored.experiment("sweep"))
    mirrored.rows("update runs set lifecycle_stage = 'active' where rowid > 1")
    assert mirrored.sync(3) == (2, 1, 0) and mirrored.visible() == {"sweep (2)": 2}


def test_a_deleted_report_stays_so_until_there_is_a_new_one(place):
    def write(text):
        place.write_report(text)
        os.utime(place.path / "report" / "index.html", (2**32, 2**32))

    write("first")
    place.sync(0)
    place.client.delete_run(*place.runs("reports"))
    place.sync(0)
    assert "reports" not in place.visible() and "report was deleted" in place.notes
    write("second")
    place.sync(0)
    place.client.delete_experiment(place.experiment("reports"))
    assert place.sync(4) == (1, 0, 0) and place.visible() == {"sweep": 4}
    write("third")
    place.sync(0)
    place.client.rename_experiment(place.experiment("reports (2)"), "pages")
    place.as_first_released()
    place.sync(0)
    assert place.visible() == {"sweep": 4, "pages": 1}
