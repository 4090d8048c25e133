"""The second job: a layout for the grid. Every heuristic about where and what lies here or in
``shapes``. Where several layouts are possible, a ``Refusal`` carries the options that choose each.
"""
