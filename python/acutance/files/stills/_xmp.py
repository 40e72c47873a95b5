"""Takes out of XMP the declarations of parts that the output no longer has."""

from collections.abc import Set
from xml.dom import minidom
from xml.parsers.expat import ExpatError

from acutance.files._holdings import GAIN_MAP, MOTION, Holding

# By namespace, and by how a property's name starts.
_Properties = list[tuple[str, tuple[str, ...]]]
_DECLARING: dict[Holding, _Properties] = {
    MOTION: [("http://ns.google.com/photos/1.0/camera/", ("MotionPhoto", "MicroVideo"))],
    GAIN_MAP: [
        ("http://ns.adobe.com/hdr-gain-map/1.0/", ("",)),
        ("http://ns.apple.com/HDRGainMap/1.0/", ("",)),
    ],
}
_DIRECTORY = "http://ns.google.com/photos/1.0/container/", ("Directory",)
_EXTENSION = "http://ns.adobe.com/xmp/note/", ("HasExtendedXMP",)


def declaring_only(xmp: bytes, kept: Set[Holding], *, is_extended: bool = True) -> bytes:
    """It comes back untouched if it declares nothing else. Only JPEG's own `is_extended`."""
    gone = [each for part, own in _DECLARING.items() if part not in kept for each in own]
    if not kept:
        gone.append(_DIRECTORY)
    if not is_extended:
        gone.append(_EXTENSION)
    if b"<!DOCTYPE" in xmp or not any(namespace.encode() in xmp for namespace, _ in gone):
        return xmp
    try:
        document = minidom.parseString(xmp.strip(b"\0 \r\n"))
    except ExpatError:  # then it declares nothing to any reader
        return xmp

    def is_gone(node: minidom.Element | minidom.Attr) -> bool:
        name = node.localName or ""
        return any(node.namespaceURI == space and name.startswith(some) for space, some in gone)

    for element in document.getElementsByTagName("*"):
        if is_gone(element) and element.parentNode:
            element.parentNode.removeChild(element)
        for attribute in list(filter(is_gone, element.attributes.values())):
            element.removeAttribute(attribute.name)
    return "".join(node.toxml() for node in document.childNodes).encode()
