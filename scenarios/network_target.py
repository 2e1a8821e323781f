"""A small network that learns scikit-learn's handwritten digits."""

import pickle
from typing import Any

from sklearn.datasets import load_digits
from sklearn.metrics import log_loss
from sklearn.model_selection import train_test_split
from sklearn.neural_network import MLPClassifier

import tuner

IMAGES, DIGITS = load_digits(return_X_y=True)
BRIGHTEST = 16


def train(configuration: dict[str, Any], instance: None, seed: int) -> float:
    """The cost is the log loss on images that it did not learn from."""
    images, held_images, digits, held_digits = train_test_split(IMAGES / BRIGHTEST, DIGITS, random_state=seed)
    network = MLPClassifier(
        hidden_layer_sizes=[configuration["units"]] * configuration["layers"],
        activation=configuration["activation"],
        learning_rate_init=configuration["learning_rate"],
        batch_size=configuration["batch_size"],
        alpha=configuration["penalty"],
        random_state=seed,
    )
    run = tuner.current_run()
    for epoch in range(1, configuration["epochs"] + 1):
        network.partial_fit(images, digits, classes=range(10))
        loss = float(log_loss(held_digits, network.predict_proba(held_images), labels=range(10)))
        run.report(epoch, loss)  # this ends the run if it cannot win
    (run.artifacts / "network.pickle").write_bytes(pickle.dumps(network))
    return loss
