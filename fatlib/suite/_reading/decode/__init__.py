"""The first job: from the bytes of a file to rows of cells, within the limits."""
