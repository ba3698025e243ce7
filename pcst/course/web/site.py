"""The whole course as files that work from a folder or any web host."""

from pathlib import Path

from pcst.course import contents
from pcst.course.exercises.exercise import Exercise
from pcst.course.paths import PATHS
from pcst.course.web import documents
from pcst.formats.text.writing import write_file
from pcst.model.errors import InputError
from pcst.view import bundle
from pcst.view.scenes.packing import pack

_MARK = "Written by pcst course"  # near the top of each file, so that only ours are replaced


def site_files(exercises: list[Exercise]) -> dict[str, str]:
    titles = {name: contents.title(name) for name in contents.COURSE}
    orders = {name: ["index", *path.order, "exercises"] for name, path in PATHS.items()}

    def page(template: str, title: str, **facts: object) -> str:
        return documents.render(template, mark=_MARK, title=title, **facts)

    mounting = f"{bundle.script()}return mount;"
    files = {
        "index.html": page(
            "index", "Prize-collecting Steiner trees", titles=titles, course=contents.COURSE
        ),
        "exercises.html": page("text", "Exercises", html=documents.practice(exercises)),
        "glossary.html": page("text", "Glossary", html=documents.glossary("{}.html".format)),
        "lectures.html": page(
            "text", "Lecture outlines", html=documents.lectures("{}.html?path={}".format)
        ),
        "course.css": f"/* {_MARK} */\n{documents.asset('course.css')}{bundle.stylesheet()}",
        # A page opened from a file may load no module, so these are plain scripts.
        "player.js": f"// {_MARK}\nconst player = (async () => {{\n{mounting}\n}})();\n",
        "practice.js": f"// {_MARK}\n{documents.asset('practice.js').replace('export ', '')}",
    }
    for name in titles:
        # By path: the pages before and after this one. All paths end with the same lesson.
        around = {path: order[order.index(name) - 1 :: 2][:2] for path, order in orders.items()}
        lesson = contents.lesson(name)
        options = lesson.player_options("Exercises" if name == [*titles][-1] else "Next lesson")
        scenes = [pack(scene) for scene in lesson.example.scenes]
        data = bundle.player_data(scenes, height="max(430px, calc(100vh - 62px))", **options)
        title = f"{contents.NUMBERS[name]}. {lesson.title}"
        files[f"{name}.html"] = page("lesson", title, lesson=lesson, data=data, around=around)
    return files


def write_site(folder: Path, files: dict[str, str]) -> None:
    """Other files in the folder stay, and one that would be overwritten is an error."""
    try:
        for path in (folder / name for name in files):
            if path.exists() and _MARK.encode() not in path.read_bytes()[:200]:
                raise InputError(
                    "it is not from pcst course; move it, or choose another folder", str(path)
                )
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = (
            "is a file, not a folder"
            if folder.is_file()
            else f"cannot be written: {error.strerror}"
        )
        raise InputError(cause.lower(), str(folder)) from None
    for name, text in files.items():
        write_file(folder / name, text)
