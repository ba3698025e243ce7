"""Numbers and counts as sentences, pictures and pages write them."""


def number(value: float) -> str:
    """About four significant digits, and whole numbers in full."""
    if 1_000 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:.4g}"


def precise(value: float) -> str:
    """Five significant digits, which tell two good answers apart, and large numbers in full."""
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value + 0.0:,.5g}"


def percent(share: float) -> str:
    """Three significant digits at most, and never a zero that is not one.

    >>> [percent(share) for share in (0, 1e-7, 0.001234, 0.20621, 1)]
    ['0%', '<0.01%', '0.12%', '20.6%', '100%']
    """
    if 0 < share < 0.00005:
        return "<0.01%"
    return f"{round(100 * share, 2):.3g}%"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:,.1f} s"


def counted(amount: int, singular: str, plural: str | None = None) -> str:
    """`1 loop`, `1,200 loops`."""
    return f"{amount:,} {singular if amount == 1 else plural or singular + 's'}"
