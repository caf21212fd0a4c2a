"""The words of limits are in the model."""

from orsched.model.limit_words import rule_name

__all__ = ["rule_name"]
