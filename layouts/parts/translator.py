"""The translator: texts and links in a visitor's language."""

from dataclasses import dataclass

from mitooshi.analyses.core.links import link
from mitooshi.locales import Language, Message, translate


@dataclass(frozen=True)
class Translator:
    """Call it with a key, or with a message, for that text in the reader's language."""

    language: Language
    chose_language: bool = False
    """The link names the language, so links from this page do too."""
    touch: bool = False
    site: str = ""
    """The site's address as the browser sees it, which a server behind a proxy cannot know."""
    shows_code: bool = False
    """The presenter has the QR code open. It takes too long to make for every frame of a drag."""

    def __call__(self, key: str | Message, /, **values: object) -> str:
        if isinstance(key, Message):
            return key.text(self.language)
        return translate(self.language, key, **values)

    def name(self, label: Message | str) -> str:
        """A label that may be a user's own text rather than a key."""
        return label if isinstance(label, str) else self(label)

    def link(self, page: str, /, **values: object) -> str:
        return link(page or "./", **values, lang=self.language if self.chose_language else None)
