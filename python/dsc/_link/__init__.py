"""Joins the link to files and radios."""
