"""Users' files, written for a test."""

from datetime import date, timedelta

from mitooshi.datasets.library import Library
from mitooshi.settings import Settings

START = date(2021, 5, 1)


def day(offset):
    return START + timedelta(days=int(offset))


def write(folder, header, rows, name="own.csv"):
    path = folder / name
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")
    return path


def library_of(folder, *files, data=None):
    return Library(Settings(home=folder / "home", data=data), files)
