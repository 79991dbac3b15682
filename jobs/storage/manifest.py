"""What each command asked of a folder, so that missing runs can be named later."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .._support.console import warn
from .._support.hashing import run_id
from .folder import Folder

_SHOWN_PARTS = 20


@dataclass
class Manifest:
    command: str
    experiment: str
    tracking_uri: str | None
    seeds: list[int]
    # The columns that name a setting, its `config`, and what a user's algorithm declares.
    settings: list[dict[str, Any]]
    # Where the command was given, and its --config-dir, if it names files of the user's.
    origin: str | None = None
    config_dir: str | None = None
    # With `part`: the `key` of the whole sweep, the part's number, and how many parts there are.
    part: tuple[str, int, int] | None = None
    # A part has one more seed of some settings, by `setting_id`.
    extra_seeds: dict[str, int] = field(default_factory=dict)

    def seeds_of(self, setting_id: str) -> list[int]:
        extra = self.extra_seeds.get(setting_id)
        return self.seeds if extra is None else [*self.seeds, extra]

    def runs(self) -> Iterator[tuple[str, dict[str, Any], int]]:
        """The id, the setting and the seed of each run."""
        for setting in self.settings:
            for seed in self.seeds_of(setting["setting_id"]):
                yield run_id(setting["setting_id"], seed), setting, seed

    def save(self, folder: Folder, key: str) -> None:
        """A command that is given again has the same `key`, and replaces its earlier plan."""
        if self.part is not None:
            key += "-part-{}-of-{}".format(*self.part[1:])
        folder.write(folder.path / "plans" / f"{key}.json", json.dumps(vars(self)).encode())


def manifests(folder: Folder) -> list[Manifest]:
    """Oldest first."""
    found = []
    for path in sorted((folder.path / "plans").glob("*.json"), key=lambda p: p.stat().st_mtime):
        try:
            found.append(Manifest(**json.loads(path.read_bytes())))
        except (ValueError, TypeError):
            warn(f"{path} is damaged, so missing runs may go uncounted. `moo run` rewrites it")
    return found


def absent_parts(folder: Folder, plans: list[Manifest]) -> Iterator[str]:
    """A sentence for each sweep of which there are some parts, but not all."""
    present: dict[tuple[str, int], dict[int, Manifest]] = defaultdict(dict)
    for plan in plans:
        # The plan of the whole sweep names what is missing run by run.
        if plan.part and not (folder.path / "plans" / f"{plan.part[0]}.json").exists():
            sweep, number, parts = plan.part
            present[sweep, parts][number] = plan
    for (_, parts), found in present.items():
        if absent := [str(number) for number in range(1, parts + 1) if number not in found]:
            listed = ", ".join(absent[:_SHOWN_PARTS]) + ", …" * (len(absent) > _SHOWN_PARTS)
            yield (
                f"the folder has {len(found)} of the {parts} parts of the sweep "
                f"`{found[min(found)].command}`. It lacks part {listed}"
            )
