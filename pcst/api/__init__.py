"""The public functions, which join readers, solvers and pictures.

In: whatever a user has in hand. Out: a `Solution` or a `Support`. Start at `solve`.
"""

from pcst.api import display as display  # it gives results their pictures
