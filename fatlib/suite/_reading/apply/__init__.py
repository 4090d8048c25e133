"""The third job: the table that a layout describes. Nothing here guesses."""
