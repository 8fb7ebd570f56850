"""The files that gr-dsc reads and writes."""
