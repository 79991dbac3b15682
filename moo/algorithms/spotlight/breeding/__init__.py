"""How the subproblems' children are made, and which of them are worth an evaluation."""
