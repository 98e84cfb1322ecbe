"""`sdlab export`: the lessons as one HTML file."""

import argparse

from sdlab.classroom.export import lessons_page
from sdlab.classroom.lessons import lesson_files, read_lesson
from sdlab.cli.files import check_outputs, write
from sdlab.errors import InputError
from sdlab.progress import progress_bar
from sdlab.tables.notes import counted


def run(arguments: argparse.Namespace) -> None:
    if arguments.file.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{arguments.file} would hold a web page. Give a name that ends in .html.")
    files = lesson_files(arguments.lessons)
    check_outputs([arguments.file], files.values())
    lessons = {name: read_lesson(path) for name, path in files.items()}
    with progress_bar() as report:
        page = lessons_page(lessons, report)
    write(arguments.file, page)
    count = counted(len(files), "lesson")
    print(f"Wrote {count} to {arguments.file} ({len(page.encode()) / 1e6:.1f} MB).")
