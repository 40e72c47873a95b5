"""Takes out of XMP its own pictures, and what it says of parts that the output no longer has."""

from collections.abc import Set
from xml.dom import minidom
from xml.parsers.expat import ExpatError

from acutance.media.metadata import GAIN_MAP, MOTION, MetadataItem

# By namespace, and by how a property's name starts.
_Properties = list[tuple[str, tuple[str, ...]]]
_DECLARING: dict[MetadataItem, _Properties] = {
    MOTION: [("http://ns.google.com/photos/1.0/camera/", ("MotionPhoto", "MicroVideo"))],
    GAIN_MAP: [
        ("http://ns.adobe.com/hdr-gain-map/1.0/", ("",)),
        ("http://ns.apple.com/HDRGainMap/1.0/", ("",)),
    ],
}
_DIRECTORY = "http://ns.google.com/photos/1.0/container/", ("Directory",)
_EXTENSION = "http://ns.adobe.com/xmp/note/", ("HasExtendedXMP",)


_PICTURES: _Properties = [
    ("http://ns.adobe.com/xap/1.0/g/img/", ("",)),
    ("http://ns.google.com/photos/1.0/image/", ("",)),
    ("http://ns.google.com/photos/1.0/depthmap/", ("",)),
    ("http://ns.google.com/photos/dd/1.0/", ("",)),
    ("http://ns.google.com/photos/1.0/camera/", ("RelitInputImageData",)),
    ("http://ns.adobe.com/xap/1.0/", ("Thumbnails", "PageInfo")),
]


def declaring_only(xmp: bytes, kept: Set[MetadataItem], *, is_extended: bool = True) -> bytes:
    """It comes back untouched if it declares nothing else. Only JPEG's own `is_extended`."""
    gone = [each for part, own in _DECLARING.items() if part not in kept for each in own]
    if not kept:
        gone.append(_DIRECTORY)
    if not is_extended:
        gone.append(_EXTENSION)
    return _without(xmp, gone) or xmp


def without_pictures(xmp: bytes) -> bytes | None:
    """None if it may hold some, and cannot be taken apart."""
    return _without(xmp, _PICTURES)


def _without(xmp: bytes, gone: _Properties) -> bytes | None:
    if not any(namespace.encode() in xmp for namespace, _ in gone):
        return xmp
    if b"<!DOCTYPE" in xmp:
        return None
    try:
        document = minidom.parseString(xmp.strip(b"\0 \r\n"))
    except ExpatError:
        return None

    def is_gone(node: minidom.Element | minidom.Attr) -> bool:
        name = node.localName or ""
        return any(node.namespaceURI == space and name.startswith(some) for space, some in gone)

    elements, is_changed = document.getElementsByTagName("*"), False
    for element in elements:
        if is_gone(element) and element.parentNode:
            element.parentNode.removeChild(element)
            is_changed = True
        for attribute in list(filter(is_gone, element.attributes.values())):
            element.removeAttribute(attribute.name)
            is_changed = True
    return "".join(node.toxml() for node in document.childNodes).encode() if is_changed else xmp
