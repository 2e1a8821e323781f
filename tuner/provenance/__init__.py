"""What made a job's costs: the target's code, the instances and the machine."""
