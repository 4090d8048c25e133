"""What the words of a file mean. The words themselves are in the three TOML files."""
