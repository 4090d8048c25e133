"""What has become of a paper's figure: the ``status`` in paper.toml, and how a page words it."""

STATES = {
    "rebuilt": "drawn",
    "redrawn sketch": "drawn",
    "rebuilt without its test points": "drawn without its points",
    "waiting for data": "waiting for data",
    "photograph or drawing": "a photograph or drawing that cannot be rebuilt",
    "not rebuildable": "cannot be rebuilt",  # for any other reason
}
DRAWN = ("rebuilt", "redrawn sketch", "rebuilt without its test points")
