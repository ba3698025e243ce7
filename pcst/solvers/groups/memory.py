"""Refuse a search before it asks for more memory than it may have."""

from pcst.model.errors import InputError

GIGABYTE = 1e9
PATH_TABLE_LIMIT = 8.0  # gigabytes, for the tables of the polynomial algorithms


def check_memory(needed: float, limit: float, subject: str, advice: str) -> None:
    """`needed` is in bytes and `limit` in gigabytes."""
    if needed > limit * GIGABYTE:
        raise InputError(
            f"{subject} would need about {needed / GIGABYTE:.3g} GB of memory, and the limit is "
            f"{limit:g} GB; {advice}"
        )
