"""Whether new uploads add to the files that are there, or take their place."""

from collections.abc import Sequence

from pcst.formats.preview import Preview, preview
from pcst.formats.rasters.esri_ascii import is_esri_ascii
from pcst.formats.reading import TwoGraphsError
from pcst.formats.text.sources import Source
from pcst.model.instance import Instance


def still_wanted(old: Sequence[Source], new: Sequence[Source], grouped: bool) -> list[Source]:
    """The old files that belong with the new. Which do shows by reading them together."""

    def read(*files: Source) -> Preview:
        return preview(files, grouped=grouped)

    def uses_the_new(reading: Preview) -> bool:
        if reading.graph is None:
            return False
        idle = tuple(
            f"{verb} {file.name}" for file in new for verb in ("used nothing from", "skipped")
        )
        return not any(note.partition(", which")[0] in idle for note in reading.graph.notes)

    kept = [file for file in old if all(file.name != each.name for each in new)]
    if not kept:
        return []
    if uses_the_new(together := read(*kept, *new)):
        return kept
    if isinstance(together.error, TwoGraphsError):
        return []
    if together.graph is not None:  # a second table of prizes takes the place of the first
        for gone in reversed(kept):
            if (rest := [file for file in kept if file is not gone]) and uses_the_new(
                read(*rest, *new)
            ):
                return rest
    if together.error and together.tables and any(f.is_tiff or is_esri_ascii(f) for f in kept):
        return kept  # the new sites may only need a word on those that are off the raster
    alone = read(*new).graph
    if alone is None:
        return kept
    # Edges that come after their prizes may only need a word on the columns.
    waiting = isinstance(alone, Instance) and alone.poses_no_question
    return kept if waiting and together.tables and together.error else []
