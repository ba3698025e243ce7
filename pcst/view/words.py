"""Numbers and counts as the pictures and pages write them."""


def number(value: float) -> str:
    """About four significant digits, and whole numbers in full."""
    if 1_000 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:.4g}"


def precise(value: float) -> str:
    """Enough digits to tell two good answers apart."""
    return f"{value:,.0f}" if 1e7 <= abs(value) < 1e15 else f"{value + 0.0:,.7g}"


def count(amount: int, noun: str) -> str:
    plural = "es" if noun.endswith("ch") else "s"
    return f"{amount:,} {noun}{'' if amount == 1 else plural}"
