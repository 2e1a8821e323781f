"""Problems from science and engineering, on which the tuner designs a differential evolution."""
