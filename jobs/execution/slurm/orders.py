"""What passes between the driver and a node's agent, as lines on the input and output of srun."""

import json
from typing import NamedTuple

# What a node says. Any other line is from Slurm or from Ray.
READY, WARNED = "moo: ready", "moo: warned"


class Orders(NamedTuple):
    """They hold the token, so they are never on a command line or a shared disk."""

    host: str
    port: int
    token: str
    # The driver's current folder, which a node may lack.
    folder: str

    def line(self) -> str:
        return json.dumps(self) + "\n"

    @classmethod
    def of(cls, line: str) -> "Orders":
        return cls(*json.loads(line))
