"""The XML parts of a zipped workbook."""

import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse, parse


class Archive:
    """Some programs write a part's name in another case, or with backslashes."""

    def __init__(self, zipped: zipfile.ZipFile) -> None:
        self._zipped = zipped
        self._items = {_spelling(item.filename): item for item in zipped.infolist()}

    def __contains__(self, part: str) -> bool:
        return _spelling(part) in self._items

    def tree(self, part: str) -> Element:
        with self._zipped.open(self._items[_spelling(part)]) as file:
            return parse(file).getroot()

    def elements(self, part: str) -> Iterator[Element]:
        """Each element as it ends, so that a large part need not be held whole."""
        with self._zipped.open(self._items[_spelling(part)]) as file:
            yield from (element for _, element in iterparse(file))


def _spelling(part: str) -> str:
    return part.replace("\\", "/").lstrip("/").lower()


def tag(element: Element) -> str:
    """The element's name without its namespace, which differs between versions of a format."""
    return element.tag.rpartition("}")[2]


def get(element: Element, name: str, default: str = "") -> str:
    return next((v for k, v in element.items() if k.rpartition("}")[2] == name), default)
