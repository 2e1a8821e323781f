"""The guided search as an Optuna sampler."""

try:
    from tuner.optuna._sampler import Sampler
except ModuleNotFoundError as error:
    raise ImportError("tuner.optuna needs Optuna: pip install 'ils-tuner[optuna]'") from error

__all__ = ["Sampler"]
