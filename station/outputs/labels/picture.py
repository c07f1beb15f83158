"""What a printer makes of a label. It knows only the ZPL that this package writes."""

import re
from io import BytesIO

from PIL import Image, ImageChops

from station.outputs.labels import symbols

BLACK, WHITE = 0, 255


def picture(zpl: bytes) -> bytes:
    """A PNG, one pixel a dot."""
    text = zpl.decode("ascii")
    width, length = re.findall(r"\^PW(\d+)\s*\^LL(\d+)", text)[0]
    label = Image.new("1", (int(width), int(length)), WHITE)
    for x, y, field in re.findall(r"\^FO(\d+),(\d+)(.*?)\^FS", text):
        label.paste(BLACK, (int(x), int(y)), _ink(field))
    file = BytesIO()
    label.save(file, "PNG")
    return file.getvalue()


def _ink(field: str) -> Image.Image:
    command, _, data = field.partition("^FH^FD")
    data = re.sub(r"_([0-9A-F]{2})", lambda byte: chr(int(byte[1], 16)), data)
    match re.split(r",|\^BCN,", command[3:]), command[:3]:
        case [width, height, _], "^GB":
            return Image.new("1", (int(width), int(height)), WHITE)
        case ["A", total, _, across, rows], "^GF":
            return Image.frombytes("1", (8 * int(across), int(total) // int(across)), bytes.fromhex(rows))
        case [bar, height, *_], "^BY":
            modules = bytes(WHITE * int(module) for module in symbols.bars(data))
            row = Image.frombytes("L", (len(modules), 1), modules).convert("1")
            return row.resize((row.width * int(bar), int(height)))
        case ["N", cell, *_], "^BX":
            cells = ImageChops.invert(symbols.cells(data))
            return cells.resize((cells.width * int(cell), cells.height * int(cell)))
    raise ValueError(f"not a field that this package writes: {field[:20]}")
