"""What one cell holds: a number as people write it, with its marks, or a clock time."""
