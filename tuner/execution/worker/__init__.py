"""What runs inside a worker: a supervisor process, and the command or Python function below it."""
