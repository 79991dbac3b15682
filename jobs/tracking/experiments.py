"""Which MLflow experiments stand for a sweep's experiment, whatever the user has done to them."""

import itertools
from collections.abc import Callable
from typing import Any

from .._support.offline import keep_mlflow_offline

keep_mlflow_offline()

from mlflow import MlflowClient  # noqa: E402
from mlflow.entities import Experiment, ViewType  # noqa: E402
from mlflow.exceptions import MlflowException  # noqa: E402

# Holds the sweep's name for an experiment, which stays when the user renames it.
NAME_TAG = "moosweep.experiment"
# Without this tag, the UI opens on its pages for language models.
_KIND = {"mlflow.experimentKind": "custom_model_development"}
_ATTEMPTS = 3


class Experiments:
    """A name has a family of experiments: its first, and one more for each that was deleted."""

    def __init__(
        self, client: MlflowClient, artifacts: str | None, tell: Callable[[str], None]
    ) -> None:
        self._client, self._artifacts, self._tell = client, artifacts, tell
        self._adopted: dict[str, str] = {}
        self._destinations: dict[str, Experiment] = {}
        self._all = self._list()

    def birth(self) -> int | None:
        """When the store was created, which is when its experiment 0 was."""
        return next((each.creation_time for each in self._all if each.experiment_id == "0"), None)

    def family(self, name: str) -> list[Experiment]:
        """Oldest first. An experiment that no sweep has claimed goes by its own name."""
        return [each for each in self._all if (self._claim(each) or each.name) == name]

    def unclaimed(self) -> list[str]:
        return [each.experiment_id for each in self._all if self._claim(each) is None]

    def adopt(self, experiment_id: str, name: str) -> None:
        """Claim an experiment that holds runs of `name`. The first release did not tag its own."""
        for each in self._all:
            if each.experiment_id == experiment_id and self._claim(each) is None:
                self._adopted[experiment_id] = name
                if is_active(each):  # MLflow refuses to tag a deleted one
                    self._client.set_experiment_tag(experiment_id, NAME_TAG, name)

    def destination(self, name: str) -> Experiment:
        """The visible experiment that gets the new runs of `name`, as of this moment."""
        if name not in self._destinations or not self.is_visible(self._destinations[name]):
            chosen = self._destinations[name] = self._choose(name)
            self.adopt(chosen.experiment_id, name)
            if chosen.name != name:
                deleted = any(not is_active(each) for each in self.family(name))
                why = ", as an earlier one was deleted" * deleted
                self._tell(
                    f'note New runs of "{name}" go to the MLflow experiment "{chosen.name}"{why}'
                )
        return self._destinations[name]

    def is_visible(self, experiment: Experiment) -> bool:
        try:
            now = self._client.get_experiment(experiment.experiment_id)
        except MlflowException as error:
            if error.error_code == "RESOURCE_DOES_NOT_EXIST":
                return False
            raise
        # After `mlflow gc`, its id may have gone to another one.
        return is_active(now) and now.creation_time == experiment.creation_time

    def _choose(self, name: str) -> Experiment:
        for _ in range(_ATTEMPTS):
            self._all = self._list()
            if visible := list(filter(is_active, self.family(name))):
                return visible[0]
            # A deleted experiment keeps its name.
            taken = {each.name for each in self._all}
            names = itertools.chain([name], (f"{name} ({n})" for n in itertools.count(2)))
            free = next(each for each in names if each not in taken)
            try:
                self._client.create_experiment(free, self._artifacts, _KIND | {NAME_TAG: name})
            except MlflowException as error:  # another folder's mirror may have been quicker
                if error.error_code != "RESOURCE_ALREADY_EXISTS":
                    raise
        raise RuntimeError(f'no experiment could be created for "{name}"')

    def _claim(self, experiment: Experiment) -> str | None:
        return experiment.tags.get(NAME_TAG) or self._adopted.get(experiment.experiment_id)

    def _list(self) -> list[Experiment]:
        found, token = [], None
        while True:
            page = self._client.search_experiments(ViewType.ALL, page_token=token)
            found += page
            if not (token := page.token):
                return sorted(found, key=lambda each: each.creation_time or 0)


def is_active(run_or_experiment: Any) -> bool:
    return bool(run_or_experiment.lifecycle_stage == "active")
