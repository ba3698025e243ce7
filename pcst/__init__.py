"""Prize-collecting Steiner trees."""

from pcst.solving import run as solve

__all__ = ["solve"]
