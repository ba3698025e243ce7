"""The one way in: every page, the CLI and `pcst.read` come through here."""

from dataclasses import replace

from pcst.formats.sources import Input, open_sources
from pcst.formats.stp import read_stp
from pcst.formats.text import decode
from pcst.model.instance import Instance


def read(*files: Input, encoding: str | None = None) -> Instance:
    """Read an instance."""
    source = open_sources(*files)[0]
    text = decode(source, encoding)
    instance = read_stp(text, source.stem)
    return replace(instance, notes=text.notes + instance.notes)
