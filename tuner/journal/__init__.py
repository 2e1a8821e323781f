"""A result folder's journal: its typed records, its file, and what the records add up to."""
