"""The first rows and the columns' roles, as the data page shows them."""

from mitooshi.datasets.parsing.formats.roles import OFFERED_ROLES
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.preview import FilePreview, preview, role_label, role_options
from mitooshi.datasets.parsing.reader import read_content
from mitooshi.locales import LANGUAGES, texts

WIDE = b"date,Tokyo,Osaka,Chiba,note\n2021-06-01,5,3,1,ok\n2021-06-02,7,4,2,late\n"


def roles(content: bytes, options: ReadOptions | None = None) -> list[str]:
    return [column.role for column in preview(content, "a.csv", options).columns]


def test_shows_the_rows_and_the_roles_as_read() -> None:
    shown = preview(WIDE, "a.csv")
    assert [column.heading for column in shown.columns][:2] == ["date", "Tokyo"]
    assert shown.rows[1] == ("2021-06-02", "7", "4", "2", "late")
    assert roles(WIDE) == ["date", *["region_counts"] * 3, "ignore"]


def test_several_columns_can_be_left_unused() -> None:
    options = ReadOptions().updated(role_options({3: "ignore", 4: "ignore"}))
    assert roles(WIDE, options) == ["date", "region_counts", "ignore", "ignore", "ignore"]
    assert read_content(WIDE, "a.csv", options).table.labels("region") == ("Tokyo",)
    typed = ReadOptions().updated({"columns": "ignore:Osaka,ignore:Chiba"})
    assert roles(WIDE, typed) == roles(WIDE, options)


def test_stating_every_role_as_shown_changes_nothing() -> None:
    options = ReadOptions().updated(role_options(dict(enumerate(roles(WIDE), start=1))))
    assert read_content(WIDE, "a.csv", options).table.keys == read_content(WIDE, "a.csv").table.keys


def test_works_while_reading_asks() -> None:
    assert roles(b"date,cases,cases\n2021-06-01,1,2\n") == ["date", "cases", "cases"]
    assert roles(b"what,ever\nx,2\n") == ["ignore", "ignore"]
    assert preview(b"%PDF", "a.pdf") == FilePreview()


def test_every_role_has_a_name_in_each_language() -> None:
    for language in LANGUAGES:
        assert {role_label(role).key for role in OFFERED_ROLES} <= texts(language).keys()
