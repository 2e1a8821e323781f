"""What stages work with: the workers and the journal as one, and what is known before any run."""
