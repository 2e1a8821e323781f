"""The search for configurations that complement each other. It needs scikit-learn."""
