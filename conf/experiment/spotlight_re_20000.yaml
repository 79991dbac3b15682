# @package _global_
defaults: [spotlight_suites, _self_]
description: spotlight against four preference algorithms on the RE problems, at 20,000 evaluations
problem: [
  # The half that spotlight and the rivals' settings are tuned on.
  re21, re23, re25, re32, re34, re36, re41, re61,
  # The half that is held out.
  re22, re24, re31, re33, re35, re37, re42, re91,
]
evaluations: 20000
