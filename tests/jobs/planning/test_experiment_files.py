import pytest

from moo.errors import InputError
from moo.jobs.planning.plan import make_plan


@pytest.mark.parametrize("text", ["", "\r\n \r\n", "# @package _global_\n# later", "---\n", "{}"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_empty_experiment_is_refused(home, text, encoding):
    (home / "study.yaml").write_text(text, encoding)
    with pytest.raises(InputError, match=r"study\.yaml is empty"):
        make_plan(["experiment=study.yaml"])


@pytest.mark.parametrize(
    ("place", "name"), [("study.YAML", "study.YAML"), ("conf/experiment/study.Yml", "study")]
)
def test_the_suffix_may_be_in_any_case(home, place, name):
    (home / place).parent.mkdir(parents=True, exist_ok=True)
    (home / place).write_text("defaults: [base, _self_]\nseed: [1, 2, 3]\n")
    (home / place).with_name("base.YML").write_text("algorithm: [nsga2, pisa]\nproblem: zdt1\n")
    (home / place).with_name("unused.yaml").touch()
    assert len(make_plan([f"experiment={name}"])) == 6
