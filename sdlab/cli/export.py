"""`sdlab export`: the lessons as one HTML file."""

import argparse

from sdlab.classroom.export import lessons_page, simulations
from sdlab.classroom.lessons import lesson_files, read_lesson
from sdlab.cli.files import check_outputs, write
from sdlab.errors import InputError
from sdlab.progress import progress_bar


def run(arguments: argparse.Namespace) -> None:
    if arguments.file.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{arguments.file} would hold a web page. Give a name that ends in .html.")
    files = lesson_files(arguments.lessons)
    check_outputs([arguments.file], files.values())
    lessons = {name: read_lesson(path) for name, path in files.items()}
    jobs = simulations(lessons.values())
    with progress_bar() as report:
        for done, job in enumerate(jobs):
            report(done / (len(jobs) + 1), "Simulating")
            job.run()
        report(len(jobs) / (len(jobs) + 1), "Drawing every frame")
        page = lessons_page(lessons)
    write(arguments.file, page)
    count = f"{len(files)} lesson{'s' * (len(files) > 1)}"
    print(f"Wrote {count} to {arguments.file} ({len(page.encode()) / 1e6:.1f} MB).")
