"""Where the numbers of a series or a table come from."""

ORIGINS = ("printed", "derived", "assumed", "independent", "simulated", "supplied", "yours")


def origin_in_words(origin: str) -> str:
    """The stored origin "printed" reads "published", since a metal may be printed too."""
    return origin.replace("printed", "published")
