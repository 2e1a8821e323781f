"""What users give us: their values, and the errors that tell them what is wrong."""
