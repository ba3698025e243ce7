"""What a user's strokes say, apart from the picture that they were drawn on."""

from dataclasses import dataclass

from pcst.model.arrays import Levels

FEATURES = 41  # that describe a pixel; see images/learning/features.py
MOST_ROWS = 2_000  # pixels kept of each kind on each picture


@dataclass(frozen=True, eq=False)
class Strokes:
    """A row of features for each marked pixel of one picture."""

    picture: str
    like: Levels
    unlike: Levels
    unmarked: Levels  # a sample of all its pixels
