"""The ledger: what a paper prints, the verdict on it, and the record of both.

It reads the workspace and defines the stored formats. It shows nothing, and knows no fatigue.
"""
