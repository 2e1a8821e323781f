"""Algorithm selection: from features and a table of losses to a rule. Only learning one needs scikit-learn."""
