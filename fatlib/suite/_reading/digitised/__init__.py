"""The files that plot digitisers write: named data sets of X and Y, turned into one table."""
