"""What the trial evaluations showed about users' code, for workers to act on."""

import uuid
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from ..isolation.working_folder import Layout

if TYPE_CHECKING:
    from ..specs.spec import Spec


@dataclass(frozen=True)
class Findings:
    layout: Layout | None = None
    # Problems, by `Spec.problem_key`, that are known to need a new process for each run.
    stateful: frozenset[str] = frozenset()
    # Those whose values depend on earlier calls, so that one process must make all of a run's.
    sequential: frozenset[str] = frozenset()
    # A worker that outlives a launch must not carry its code or its files into the next.
    launch: str = field(default_factory=lambda: uuid.uuid4().hex)
    # The folder for files that runs leave, if they are to be kept.
    files: Path | None = None
    # Problems that draw numbers which no seed decides, so that their runs can share no values.
    unseeded: frozenset[str] = frozenset()

    def layout_here(self) -> Layout | None:
        """The driver's folder, unless Ray has sent a copy of it or this node lacks it."""
        here, layout = Path.cwd(), self.layout
        if layout is None or ("working_dir_files" not in here.parts and layout.origin.is_dir()):
            return layout
        return layout._replace(stand_in=here)

    def is_unseeded(self, spec: "Spec") -> bool:
        return bool(self.unseeded) and spec.problem_key in self.unseeded

    def is_stateful(self, spec: "Spec") -> bool:
        return bool(self.stateful) and spec.problem_key in self.stateful

    def is_sequential(self, spec: "Spec") -> bool:
        return bool(self.sequential) and spec.problem_key in self.sequential
