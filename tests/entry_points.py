"""The page, the API and the command, in this process."""

from functools import cached_property
from io import BytesIO

from click.testing import CliRunner


class EntryPoints:
    def __init__(self, settings):
        self.settings = settings

    @cached_property
    def http(self):
        from mitooshi.app import create_app

        return create_app(self.settings).server.test_client()

    @cached_property
    def runner(self):
        from mitooshi.runtime.runner import Runner

        return Runner(self.settings)

    def get(self, link, extension="json"):
        name, _, query = link.partition("?")
        return self.http.get(f"/api/v1/{name}.{extension}?{query}")

    def result(self, link):
        response = self.get(link)
        assert response.status_code == 200, response.text
        return response.json

    def refusal(self, link):
        response = self.get(link)
        assert response.status_code == 400, response.text[:300]
        return response.json

    def page(self, link, languages="en"):
        """The components of a page as JSON, and the facts that go with them."""
        from mitooshi.callbacks.opening import open_page

        name, _, search = link.partition("?")
        return open_page(self.runner, {"page": name, "search": search, "languages": languages})

    def upload(self, content, name="counts.csv", **options):
        form = {"file": (BytesIO(content), name), **options}
        return self.http.post("/api/v1/datasets", data=form)

    def command(self, *arguments):
        from mitooshi.commands.cli import main

        environment = {"MITOOSHI_HOME": str(self.settings.home)}
        if self.settings.data:
            environment["MITOOSHI_DATA"] = str(self.settings.data)
        arguments = list(map(str, arguments))
        return CliRunner().invoke(main, arguments, env=environment, catch_exceptions=False)


def components(tree):
    """Every component in a page's JSON."""
    if isinstance(tree, list):
        for child in tree:
            yield from components(child)
    elif isinstance(tree, dict):
        yield tree
        yield from components(tree["props"].get("children"))


def by_id(tree, identity):
    return next((part for part in components(tree) if part["props"].get("id") == identity), None)


def text_of(tree):
    if isinstance(tree, list):
        return " ".join(map(text_of, tree))
    if isinstance(tree, dict):
        return text_of(tree["props"].get("children"))
    return "" if tree is None else str(tree)


def column(result, table, name):
    return [row[name] for row in result["tables"][table]]
