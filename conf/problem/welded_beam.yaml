# A cantilever's cost against its deflection, under limits on stress and buckling.
_target_: moo.problems.beam.welded_beam
