"""One sweep and one database for all tests, and stores that work in the tests' own process."""

import shutil
import sqlite3
from contextlib import chdir, closing, contextmanager

import pyarrow.parquet as pq
import pytest
from sweeps import BRIEF

from moo.jobs.cli import main
from moo.jobs.storage.folder import Folder
from moo.jobs.tracking.entries import entries


class Place:
    """A results folder of eight runs and its store, which is its own unless `database` is given."""

    def __init__(self, path, database=None):
        self.path, self.database = path, database or path / "mlflow.db"
        self.uri = database and f"sqlite:///{database}"
        tables = {name: pq.read_table(path / name) for name in ("runs", "history", "fronts")}
        self.entries, self.heard = list(entries(**tables)), []

    @contextmanager
    def store(self):
        from moo.jobs.tracking.client_store import MlflowStore
        from moo.jobs.tracking.embedded_store import EmbeddedStore

        folder, self.heard = Folder(self.path), []
        with chdir(self.path):
            tell = self.heard.append
            store = MlflowStore(folder, self.uri, tell) if self.uri else EmbeddedStore(folder, tell)
            with closing(store):
                yield store

    def sync(self, runs, refill=False):
        """As if the folder held only its first `runs`."""
        with self.store() as store:
            store.refill = refill
            store.copy(self.entries[:runs])
            store.copy_report()
        return self.heard.count("copied"), len(store.deleted), len(store.removed)

    @property
    def notes(self):
        return " ".join(line for line in self.heard if line.startswith("note"))

    @property
    def client(self):
        from mlflow import MlflowClient
        from mlflow.tracking._tracking_service.utils import _artifact_repos_cache

        _artifact_repos_cache.clear()  # it goes by a run's id, which is the same in every copy
        # MLflow keeps a URI's connections, also to a file that has been replaced since.
        return MlflowClient(f"sqlite:///{self.database}?timeout={self.database.stat().st_ino}")

    def rows(self, *statements):
        with closing(sqlite3.connect(self.database)) as database, database:
            return [database.execute(statement).fetchall() for statement in statements][-1]

    def visible(self):
        """The number of runs that the UI shows in each experiment."""
        query = """select experiments.name, count(*) from runs join experiments
            using (experiment_id) where runs.lifecycle_stage = 'active'
            and experiments.lifecycle_stage = 'active' group by 1"""
        return dict(self.rows(query))

    def experiment(self, name):
        return self.client.get_experiment_by_name(name).experiment_id

    def runs(self, experiment):
        return [run.info.run_id for run in self.client.search_runs([self.experiment(experiment)])]

    def write_report(self, text):
        (self.path / "report").mkdir(exist_ok=True)
        (self.path / "report" / "index.html").write_text(text)

    def as_first_released(self):
        """The first release left no tags on experiments, and no records of its own."""
        ours = self.rows("select name from sqlite_master where name like 'moosweep%'")
        self.rows(
            "delete from experiment_tags where key like 'moosweep%'",
            *(f"drop table {name}" for (name,) in ours),
        )
        for record in (self.path / ".state").glob("copied-*"):
            record.unlink()

    def at(self, path):
        """The folder after it was moved or copied to `path`."""
        return Place(path, self.uri and self.database)


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    """The folder, with a database that has no runs yet."""
    path = tmp_path_factory.mktemp("tracking") / "template"
    words = ["run", "problem=zdt1", "algorithm=nsga2", "population=8", "generations=4"]
    assert main([*words, "seed=range(8)", *BRIEF, f"out={path}"]) == 0
    Place(path).sync(0)
    Place(path).rows("delete from experiments", "delete from moosweep_home")
    return path


@pytest.fixture
def mirrored(template, home):
    """The embedded store, with the first three runs."""
    place = Place(shutil.copytree(template, home / "it's 100% mine"))
    assert place.sync(3) == (3, 0, 0)
    return place


@pytest.fixture(params=["embedded", "uri"])
def place(request, template, home):
    """Either kind of store, with the first three runs."""
    if request.param == "embedded":
        return request.getfixturevalue("mirrored")
    path = shutil.copytree(template, home / "out")
    place = Place(path, (path / "mlflow.db").rename(home / "shared.db"))
    assert place.sync(3) == (3, 0, 0)
    return place
