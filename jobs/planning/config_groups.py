"""Hydra's config groups: ours, with a user's `conf/` folder and experiment file laid over them."""

import codecs
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from pathlib import Path
from typing import Any, cast

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

import moo.conf
from moo.errors import InputError, unknown

from .._support.files import writing_to

GROUPS = ("algorithm", "problem", "experiment", "backend", "tracking")
PACKAGED = Path(moo.conf.__file__).parent
_SUFFIXES = (".yaml", ".yml")
# What Hydra made of our own files, by their texts and the choices. It takes a tenth of a second.
_composed: dict[object, dict[str, Any]] = {}


class Groups:
    """Hydra composes from a staged copy, in which users' files are plain UTF-8."""

    def __init__(self, stage: Path, user_conf: Path | None) -> None:
        self._stage = stage
        self._files: dict[str, dict[str, Path]] = {group: {} for group in GROUPS}
        self._texts: dict[str, str] = {}
        self._unreadable: dict[tuple[str, str], InputError] = {}
        # Where a user's config may keep the Python files that it names.
        self.folders: list[Path] = []
        self._put("config.yaml", _decode(PACKAGED / "config.yaml"))
        for root in filter(None, (PACKAGED, user_conf)):
            for group in GROUPS:
                for path in _yaml_files(root / group):
                    self._add(group, path.stem, path)
        if user_conf is not None:
            self.folders.append(user_conf.resolve().parent)

    def options(self, group: str) -> list[str]:
        return sorted(self._files.get(group, ()))

    def add_experiment(self, text: str) -> tuple[str, str]:
        """The option and the name for `experiment=text`, which may be a path."""
        if not text.lower().endswith(_SUFFIXES):
            return text, text
        path = Path(text).expanduser()
        if not path.is_file():
            raise InputError(f"experiment={text}: there is no such file")
        self.folders.insert(0, path.resolve().parent)
        for sibling in _yaml_files(path.parent):  # for its `defaults` list
            if sibling.stem not in self._files["experiment"]:
                self._add("experiment", sibling.stem, sibling)
        self._add("experiment", "_file_", path)
        return "_file_", path.stem

    def compose(self, **choices: str) -> dict[str, Any]:
        """The config for one option of each given group, with interpolations left as they are."""
        for group, option in choices.items():
            if option not in self._files[group]:
                raise unknown(group, option, self.options(group))
            if (group, option) in self._unreadable:
                raise self._unreadable[group, option]
            # Otherwise the defaults would run, under the name of a study that was never saved.
            if group == "experiment" and not _says_anything(self._texts[f"{group}/{option}.yaml"]):
                raise InputError(
                    f"{self._files[group][option]} is empty, or has only comments. An experiment "
                    "needs `key: value` lines, such as `algorithm: nsga2` and `problem: zdt1`"
                )
        paths = (path for files in self._files.values() for path in files.values())
        if not all(path.is_relative_to(PACKAGED) for path in paths):
            return self._compose(choices)  # a user's `defaults` may read the environment
        key = (*self._texts.items(), *choices.items())
        if key not in _composed:
            _composed[key] = self._compose(choices)
        return deepcopy(_composed[key])

    def _compose(self, choices: dict[str, str]) -> dict[str, Any]:
        try:
            config = compose("config", [f"{group}='{option}'" for group, option in choices.items()])
        except (
            HydraException,
            OmegaConfBaseException,
            yaml.YAMLError,
            ValueError,
            OSError,
        ) as error:
            files = ", ".join(str(self._files[group][option]) for group, option in choices.items())
            reason = " ".join(str(error).split("\n\n")[0].split()).replace(f"{self._stage}/", "")
            raise InputError(f"{files} could not be composed: {reason}") from None
        return cast(dict[str, Any], OmegaConf.to_container(config))

    def lineage(self, experiment: str) -> list[dict[str, Any]]:
        """What each file of an experiment says by itself, in the order that Hydra merges them."""
        loader = GlobalHydra.instance().config_loader()
        merged = loader.compute_defaults_list("config", [f"experiment='{experiment}'"], RunMode.RUN)
        paths = [
            self._stage / f"{entry.config_path.removesuffix('.yaml')}.yaml"
            for entry in merged.defaults
            if entry.config_path and not entry.package and not entry.primary
        ]
        return [cast(dict[str, Any], OmegaConf.to_container(OmegaConf.load(p))) for p in paths]

    def option(self, group: str, name: str) -> dict[str, Any]:
        """One option of a group. A plain file is just read, as composing takes 40 ms or more."""
        if name in self._files[group] and (group, name) not in self._unreadable:
            text = (self._stage / group / f"{name}.yaml").read_text(encoding="utf-8")
            if "defaults" not in text and "@package" not in text:
                with suppress(OmegaConfBaseException, yaml.YAMLError):
                    return cast(dict[str, Any], OmegaConf.to_container(OmegaConf.create(text)))
        return dict(self.compose(**{group: name}).get(group) or {})

    def _add(self, group: str, option: str, path: Path) -> None:
        self._files[group][option] = path
        try:
            text = _decode(path)
        except InputError as error:  # matters only if this option is chosen
            self._unreadable[group, option] = error
            return
        if group == "experiment" and not re.match(r"(\s*#.*\n)*\s*#\s*@package", text):
            text = f"# @package _global_\n{text}"
        self._put(f"{group}/{option}.yaml", text)

    def _put(self, name: str, text: str) -> None:
        self._texts[name] = text
        path = self._stage / name
        with writing_to(path):
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")


@contextmanager
def open_groups(user_conf: Path | None = None) -> Iterator[Groups]:
    """`user_conf` defaults to ./conf. A Hydra that the caller is running is put back after."""
    if user_conf is not None and not user_conf.is_dir():
        raise InputError(f"--config-dir {user_conf}: there is no such folder")
    if user_conf is None and Path("conf").is_dir():
        user_conf = Path("conf")
    with writing_to("a temporary folder"):
        scratch = tempfile.TemporaryDirectory(prefix="moo-conf-")
    callers = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with scratch as stage:
            groups = Groups(Path(stage), user_conf)
            with initialize_config_dir(stage, version_base=None):
                yield groups
    finally:
        GlobalHydra.instance().hydra = callers


def _yaml_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*.*") if path.suffix.lower() in _SUFFIXES)


def _says_anything(text: str) -> bool:
    node = yaml.compose(text, Loader=yaml.SafeLoader)
    return node is not None and bool(node.value)


def _decode(path: Path) -> str:
    try:
        data = path.read_bytes()
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise InputError(f"{path}, line {line}, is not UTF-8. Save the file as UTF-8") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not path.is_relative_to(PACKAGED):
        _check_yaml(path, text)
    return text


def _check_yaml(path: Path, text: str) -> None:
    """Report a syntax error against the user's own file, with its own line numbers."""
    try:
        node = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}," if mark else ""
        reason = getattr(error, "problem", error)
        raise InputError(f"{path}{where} is not valid YAML: {reason}") from None
    if node is not None and node.value != "" and not isinstance(node, yaml.MappingNode):
        raise InputError(f"{path} must hold `key: value` lines")
