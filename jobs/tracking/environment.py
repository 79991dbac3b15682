"""MLflow's environment variables. Only `tracking.uri` decides where runs go."""

import os

from .._support.console import say
from .._support.offline import keep_mlflow_offline
from ..storage.folder import Folder
from .database.access import DATABASE

_VARIABLE = "MLFLOW_TRACKING_URI"
# The others are meant for the store that it names.
_FOR_ANOTHER_STORE = ("MLFLOW_WORKSPACE", "MLFLOW_ENABLE_WORKSPACES", "MLFLOW_WORKSPACE_STORE_URI")


def mlflow_environment(uri: str | None) -> dict[str, str]:
    """For a process that is to work on `uri`, or on the embedded store, and on no other."""
    keep_mlflow_offline()
    dropped = {_VARIABLE, "MLFLOW_REGISTRY_URI", *(_FOR_ANOTHER_STORE if uri is None else ())}
    return {name: value for name, value in os.environ.items() if name not in dropped}


def mention_tracking_variable(folder: Folder, command: str = "add") -> None:
    """Its value is not shown, as a password may be anywhere in it."""
    if os.environ.get(_VARIABLE):
        say(
            f"{_VARIABLE} is set, but runs go to {folder.path / DATABASE}. To use it, "
            f'{command} tracking.uri="${_VARIABLE}"'
        )
