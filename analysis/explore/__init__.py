"""The page of `moo explore`, on which a person chooses among the non-dominated designs."""
