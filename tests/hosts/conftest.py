import pytest
from lab.hosts import network
from lab.slurm import Slurm
from lab.work import give_problems


@pytest.fixture
def slurm():
    """A login host and two nodes. Only the first node has the user's files."""
    with network("login", "node1", "node2") as hosts:
        give_problems(hosts.hosts[1])
        yield Slurm(hosts)
