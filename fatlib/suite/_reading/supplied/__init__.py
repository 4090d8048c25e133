"""A paper's own tests: read as the paper asks for them, joined, and with their reading error."""
