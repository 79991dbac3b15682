"""`moo.Model`: a problem stated as one simulation with named inputs and outputs."""
