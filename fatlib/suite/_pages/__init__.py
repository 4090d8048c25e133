"""The pages: all that a person sees, in a notebook's outputs and in the results folder."""
