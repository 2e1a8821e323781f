"""A job's steps in order: search, validate, test. Each asks for runs, and all that it learns goes to the journal."""
