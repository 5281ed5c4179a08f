"""XML from strangers: no document types, hence no entities, and bounded depth."""

import re
from collections.abc import Callable
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from fishsheets.evaluator import limits

_ENTITIES = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}


class MalformedError(Exception):
    """A part cannot be read. The caller adds which file and part."""


def stream(
    content: bytes,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    text: Callable[[str], object],
) -> None:
    """Call back for each tag and text. Names keep their prefixes."""
    depth = 0

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.XML_DEPTH:
            raise MalformedError(f"its XML is nested past the limit of {limits.XML_DEPTH} levels")
        start(tag, attributes)

    def leave(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag)

    def refuse_document_type(*_: object) -> None:
        raise MalformedError("its XML declares a document type (DOCTYPE), as XML bombs do and workbooks do not")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = enter
    parser.EndElementHandler = leave
    parser.CharacterDataHandler = text
    parser.StartDoctypeDeclHandler = refuse_document_type
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise MalformedError(f"its XML is damaged ({error})") from None


def parse(content: bytes) -> Element:
    """A tree with prefixes dropped, so that transitional and strict workbooks read alike."""
    check_tag_count(content, limits.XML_TAGS)
    builder = TreeBuilder()

    def start(tag: str, attributes: dict[str, str]) -> None:
        if ":" in "".join(attributes):
            attributes = {_local(name): value for name, value in attributes.items()}
        builder.start(_local(tag), attributes)

    stream(content, start, lambda tag: builder.end(_local(tag)), builder.data)
    return builder.close()


def check_tag_count(content: bytes, most: int) -> None:
    if content.count(b"<") > most:
        raise MalformedError(f"its XML has more than the limit of {most:,} tags")


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def escape(text: str) -> str:
    for entity in ("&amp;", "&lt;", "&gt;"):
        text = text.replace(_ENTITIES[entity], entity)
    return text.replace("\r", "&#13;")


def quote(text: str) -> str:
    """An attribute's value, with its quotation marks."""
    return '"' + escape(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;") + '"'


def unescape(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\n", "\n")  # as XML reads the end of a line
    if "&" not in text:
        return text
    if re.search("&(?!(?:lt|gt|amp|quot|apos|#[0-9]{1,7}|#x[0-9A-Fa-f]{1,6});)", text):
        raise MalformedError("its XML uses an entity that is not defined")
    text = re.sub("&#(x?)([0-9A-Fa-f]+);", _character, text)
    for entity, character in _ENTITIES.items():
        text = text.replace(entity, character)
    return text


def _character(match: re.Match[str]) -> str:
    code = int(match[2], 16 if match[1] else 10)
    if (code < 32 and code not in (9, 10, 13)) or 0xD800 <= code <= 0xDFFF or code > 0x10FFFF:
        raise MalformedError("its XML holds a character that XML does not allow")
    return "&amp;" if code == ord("&") else chr(code)


def rich_text(element: Element) -> str:
    """The text of a shared or inline string, without its phonetic guide."""
    runs = [element, *element.iterfind("r")]
    return unescape_cell_text("".join(part.text or "" for run in runs for part in run.iterfind("t")))


def unescape_cell_text(text: str) -> str:
    if "_x" not in text:
        return text
    text = re.sub("_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
