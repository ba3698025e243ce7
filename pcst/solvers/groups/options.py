"""The settings of the group Steiner algorithms."""

from pcst.model.runs.options import Option

_REFINE_HELP = "Remove leaves whose groups are all met elsewhere in the tree."
_REFINED = Option("refine", "flag", True, _REFINE_HELP)
_UNREFINED = Option("refine", "flag", False, _REFINE_HELP)
_EXACT_GROUPS = Option("h", "integer", 3, "How many groups are joined optimally.", least=2)
_RATIO = Option(
    "ratio", "number", 1.0, "Stop at a tree proven within this factor (r) of the optimum.", least=1
)
_MEMORY = Option(
    "memory_limit", "number", 4.0, "Refuse a search that needs more gigabytes.", least=0.001
)

BY_ALGORITHM: dict[str, tuple[Option, ...]] = {
    "lancet": (_UNREFINED,),
    "improvapp": (_REFINED,),
    "group-exact": (_REFINED, _MEMORY),
    "fastapp": (_UNREFINED,),
    "exensteiner": (_UNREFINED,),
    "exihlera": (_UNREFINED,),
    "partialopt": (_EXACT_GROUPS, _REFINED, _MEMORY),
    "ensteiner": (_UNREFINED,),
    "ihlera": (_UNREFINED,),
    "gka": (_UNREFINED,),
    "dpbf": (_UNREFINED, _MEMORY),
    "basic": (_RATIO, _UNREFINED, _MEMORY),
    "basic-plus": (_RATIO, _UNREFINED, _MEMORY),
}
