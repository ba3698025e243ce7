"""The settings of the moat-growing algorithms."""

from pcst.model.runs.options import Option

_PRUNINGS = ("none", "gw", "strong")
_PRUNING_HELP = "What is cut from the grown tree: nothing, dead clusters, or all that does not pay."
_TREES = Option("trees", "integer", 1, "Allow a forest of up to this many trees.", least=1)

GW = (Option("pruning", "choice", "strong", _PRUNING_HELP, _PRUNINGS), _TREES)
TEXTBOOK = (Option("pruning", "choice", "gw", _PRUNING_HELP, _PRUNINGS), _TREES)
