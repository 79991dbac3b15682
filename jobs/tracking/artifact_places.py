"""Keeping a folder's artifacts in that folder, when `tracking.uri` is a database.

With no server to hold them, a run's artifacts go where its experiment says, which is the folder
that created the experiment. That may be the original of this copy, or a place that is no more.
"""

from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import sqlalchemy

from ..storage.folder import Folder

_DATABASES = ("sqlite", "postgresql", "mysql", "mssql")


class ArtifactPlaces:
    def __init__(self, folder: Folder, uri: str) -> None:
        self._folder = folder
        self._engine = sqlalchemy.create_engine(uri) if uri.startswith(_DATABASES) else None

    def for_writing(self, run: str, uri: str) -> str:
        """Where the run's artifacts are to go, given where MLflow has them."""
        other = self._other_folder(run, uri)
        if other is not None and ((other / "runs").is_dir() or not other.exists()):
            return self._bring_home(run)
        return uri

    def follow_move(self, run: str, uri: str) -> None:
        """Tell MLflow of a finished run's artifacts that have moved here with the folder."""
        other = self._other_folder(run, uri)
        if other and not _place(other, run).exists() and _place(self._folder.path, run).exists():
            self._bring_home(run)

    def _other_folder(self, run: str, uri: str) -> Path | None:
        ending = f"/artifacts/{run}/artifacts"
        if self._engine is None or not (uri.startswith("file:") and uri.endswith(ending)):
            return None
        other = Path(url2pathname(urlsplit(uri.removesuffix(ending)).path))
        return None if other == self._folder.path else other

    def _bring_home(self, run: str) -> str:
        """MLflow's client has no call for this."""
        assert self._engine is not None
        uri = _place(self._folder.path, run).as_uri()
        statement = sqlalchemy.text("update runs set artifact_uri = :uri where run_uuid = :run")
        with self._engine.begin() as connection:
            connection.execute(statement, {"uri": uri, "run": run})
        return uri


def _place(folder: Path, run: str) -> Path:
    return folder / "artifacts" / run / "artifacts"
