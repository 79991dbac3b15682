"""The places in which designs are evaluated: this process, or supervised ones."""
