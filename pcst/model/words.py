"""Numbers and counts as sentences, pictures and pages write them."""


def number(value: float) -> str:
    """About four significant digits, and whole numbers in full."""
    if 1_000 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:.4g}"


def precise(value: float) -> str:
    """Enough digits to tell two good answers apart."""
    return f"{value:,.0f}" if 1e7 <= abs(value) < 1e15 else f"{value + 0.0:,.7g}"


def counted(amount: int, singular: str, plural: str | None = None) -> str:
    """`1 loop`, `1,200 loops`."""
    return f"{amount:,} {singular if amount == 1 else plural or singular + 's'}"
