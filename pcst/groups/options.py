"""The settings of the group Steiner algorithms."""

from collections import defaultdict

from pcst.model.options import Option

BY_ALGORITHM: dict[str, tuple[Option, ...]] = defaultdict(tuple)
