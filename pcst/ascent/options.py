"""The settings of dual ascent and branch-and-bound."""

from pcst.model.options import Option

DUAL_ASCENT: tuple[Option, ...] = ()
BRANCH_AND_BOUND: tuple[Option, ...] = ()
