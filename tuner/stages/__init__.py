"""A job's steps. Each asks for runs, and all that it learns goes to the journal."""
