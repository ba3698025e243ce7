"""The player's code as one script, for a Streamlit component or a standalone page."""

import html
import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from pcst.view.palette import PALETTES
from pcst.view.scenes.packing import pack
from pcst.view.scenes.scene import Scene

_FOLDER = Path(__file__).with_name("player")


def _files(pattern: str) -> dict[str, str]:
    """The text of the player's files by their paths, those of the top folder first."""
    paths = sorted(_FOLDER.rglob(pattern), key=lambda path: (len(path.parts), path))
    return {
        path.relative_to(_FOLDER).as_posix(): path.read_text(encoding="utf-8") for path in paths
    }


def _inline(value: object) -> str:
    """JSON that cannot end the script element around it."""
    return json.dumps(value).replace("<", "\\u003c")


@cache
def script() -> str:
    """Defines `mount(parent, data, send)` as mount.js exports it, with the folders' plugins.

    The modules stay modules, linked through blob URLs.
    """
    sources = _files("*.js")
    linker = sources.pop("link.js").replace("export function", "function")
    plugins = [path for path in sources if path.endswith("/plugin.js")]
    sources["plugins.js"] = "".join(
        f'import {{ plugin as {Path(path).parent} }} from "./{path}";\n' for path in plugins
    ) + "export const PLUGINS = {{ {} }};".format(", ".join(str(Path(p).parent) for p in plugins))
    return f"{linker}\nconst {{ mount }} = await import(link({_inline(sources)}, 'mount.js'));\n"


@cache
def stylesheet() -> str:
    return "".join(_files("*.css").values())


def player_data(packed: Sequence[str], **options: object) -> dict[str, object]:
    """What `mount` takes; `player/core/types.js` lists the options."""
    return {"scenes": list(packed), "palettes": PALETTES, "options": options}


def standalone_html(scenes: Sequence[Scene], fallback: str = "", **options: object) -> str:
    """One page that plays offline, with all the controls. Without scripts it shows `fallback`."""
    data = player_data([pack(scene) for scene in scenes], height="calc(100vh - 16px)", **options)
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html.escape(scenes[0].graph.name or 'pcst')}</title>\n"
        '<link rel="icon" href="data:,">\n'
        f"<style>:root {{ color-scheme: light dark; font-family: sans-serif }}\n"
        f'{stylesheet()}</style>\n<body>{fallback}\n<script type="module">\n{script()}'
        f"document.body.replaceChildren();\nmount(document.body, {_inline(data)}, () => {{}});\n"
        "</script>\n</body>\n</html>\n"
    )
