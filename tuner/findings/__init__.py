"""What the table of runs shows. Every report is drawn from these."""
