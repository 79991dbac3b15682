"""The evaluator of one run of a sweep."""

import json
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from moo.evaluation.cache import Cache
from moo.evaluation.crews.base import Crew
from moo.evaluation.scheduling.evaluator import Evaluator
from moo.setting import Setting

from ..._support.hashing import digest, run_id
from ...cache.asker import Asker
from ...specs.spec import Spec
from ..findings import Findings
from ..link.remote import drivers_cache, drivers_crew
from .pool import pool_for

if TYPE_CHECKING:
    from ..worker import Terms

# They say how long a run goes on, or how it is scored, but not which designs it starts with.
_NOT_OF_LINEAGE = {
    *("generations", "evaluations", "seconds", "patience", "sample_every", "reference_point"),
    *("errors", "evaluation_timeout", "archive"),
}


@contextmanager
def evaluator_for(
    spec: Spec, seed: int, setting: Setting, terms: "Terms"
) -> Iterator[Evaluator | None]:
    crew: Crew | None = None
    cache: Cache | None = None
    with ExitStack() as stack:
        if terms.link is not None and terms.spreads and terms.cores > 1:
            name = run_id(spec.setting_id, seed)
            crew = stack.enter_context(drivers_crew(terms.link, spec, name, terms.cores))
        elif terms.cores > 1 or setting.policy.needs_supervision:
            crew = pool_for(spec, terms.cores)
        if terms.link is not None and terms.cache:
            asker = _asker(spec, seed, setting, terms.findings)
            cache = stack.enter_context(drivers_cache(terms.link, asker))
        yield setting.evaluator(crew, cache)


def _asker(spec: Spec, seed: int, setting: Setting, findings: Findings) -> Asker:
    config, legend = json.loads(spec.config), setting.problem.model_legend
    for role in ("algorithm", "problem"):
        del config[role]["name"]
    lineage = None
    if findings.is_sequential(spec):
        lineage = uuid.uuid4().hex  # a call that is left out would change all later values
    elif setting.problem.noisy or findings.is_unseeded(spec):
        lineage = digest({key: config[key] for key in config.keys() - _NOT_OF_LINEAGE}, seed)
    return Asker(
        run_id(spec.setting_id, seed),
        digest(config["targets"]["problem"], config["revisions"]["problem"], config["problem"]),
        lineage,
        *setting.policy,
        spec.problem,
        legend.objectives if legend else None,
    )
