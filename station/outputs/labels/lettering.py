"""Text as a bitmap. A printer's own fonts have no Chinese, and print blanks for it without a word."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import groupby

from PIL import Image, ImageDraw, ImageFont
from PIL.ImageFont import FreeTypeFont

from station.errors import BadInput, Refused
from station.language import say

# Pillow looks for a bare file name in the system's font folders. The number is the simplified-Chinese face.
SYSTEM_FONTS = {
    "msyh.ttc": 0, "simhei.ttf": 0, "simsun.ttc": 0, "NotoSansCJK-Regular.ttc": 2, "NotoSansCJKsc-Regular.otf": 0,
    "SourceHanSansSC-Regular.otf": 0, "wqy-microhei.ttc": 0, "wqy-zenhei.ttc": 0, "DroidSansFallbackFull.ttf": 0,
    "Hiragino Sans GB.ttc": 0,
}  # fmt: skip
LEADING = 1.2
NO_CHARACTER = "\U0010ffff"


@cache
def _system_font() -> FreeTypeFont | None:
    for name, index in SYSTEM_FONTS.items():
        with suppress(OSError):
            return ImageFont.truetype(name, index=index)
    return None


class Lettering:
    """The font named, or the system's Chinese one. Pillow's own Latin font stands in for what that lacks."""

    def __init__(self, font: str = "") -> None:
        try:
            chosen = ImageFont.truetype(font) if font else _system_font()
        except OSError as error:
            words = say("The font {font} cannot be read. Correct `font` under [printer] in station.toml.", font=font)
            raise BadInput(words) from error
        latin = ImageFont.load_default(10)
        self._faces = [face for face in (chosen, latin) if isinstance(face, FreeTypeFont)]
        self._face_of: dict[str, FreeTypeFont | None] = {}
        self._sized: dict[tuple[FreeTypeFont, int], FreeTypeFont] = {}

    @property
    def has_chinese(self) -> bool:
        return not self.lacks("合格")

    def lacks(self, text: str) -> str:
        return "".join(letter for letter in dict.fromkeys(text) if not letter.isspace() and not self._face(letter))

    def draw(
        self, text: str, size: tuple[int, int], letters: range, centre: bool = False, bold: bool = False
    ) -> Image.Image | None:
        """Ink is 1. `letters` are the heights to try, in dots; None if the text fits at none of them."""
        if lacking := self.lacks(text):
            raise Refused(
                say(
                    "No font here has the characters {characters}. "
                    "Install a Chinese font, or name one as `font` under [printer] in station.toml.",
                    characters=lacking,
                )
            )
        width, height = size
        for dots in letters:
            lines = [line for part in text.split("\n") for line in self._wrapped(part, dots, width - bold)]
            if (tall := len(lines) * dots * LEADING) <= height:
                break
        else:
            return None
        sheet = Image.new("L", size)
        pen = ImageDraw.Draw(sheet)
        top = (height - tall) / 2 if centre or height < 2 * letters[0] * LEADING else 0
        for number, line in enumerate(lines):
            x = (width - self._length(line, dots)) / 2 if centre else 0
            y = round(top + (number * LEADING + 0.98) * dots)
            for font, run in self._runs(line, dots):
                pen.text((x, y), run, 255, font, "ls", stroke_width=dots / 50 if bold else 0)
                x += font.getlength(run)
        # Below the middle, so that a thin stroke of a small character survives.
        return sheet.point(lambda grey: 255 * (grey > 100), "1")

    def _face(self, letter: str) -> FreeTypeFont | None:
        """A font draws what it lacks just as it draws what is no character at all."""
        if letter not in self._face_of:
            having = (face for face in self._faces if _shape(face, letter) != _shape(face, NO_CHARACTER))
            self._face_of[letter] = self._faces[0] if letter.isspace() else next(having, None)
        return self._face_of[letter]

    def _runs(self, line: str, dots: int) -> Iterator[tuple[FreeTypeFont, str]]:
        for face, run in groupby(line, self._face):
            if face:
                if (face, dots) not in self._sized:
                    self._sized[face, dots] = face.font_variant(size=dots)
                yield self._sized[face, dots], "".join(run)

    def _length(self, line: str, dots: int) -> float:
        return sum(font.getlength(run) for font, run in self._runs(line, dots))

    def _wrapped(self, text: str, dots: int, width: int) -> Iterator[str]:
        """Breaks between words, Chinese characters or the fields of a UDI; elsewhere only where it must."""
        line = ""
        for word in re.findall(r"\(?[!-')-~]+|.[、；，：。）]?", " ".join(text.split())):
            for piece in [word] if self._length(word, dots) <= width else word:
                if line and self._length((line + piece).rstrip(), dots) > width:
                    yield line.rstrip()
                    line = ""
                line = (line + piece).lstrip()
        yield line


def _shape(face: FreeTypeFont, letter: str) -> tuple[object, bytes]:
    mask = face.getmask(letter)
    return mask.size, bytes(mask)
