"""The two kinds of value that every part of a procedure file uses: an exact figure and two-language words."""

from fractions import Fraction
from typing import Annotated

from pydantic import PlainSerializer, PlainValidator

from station.errors import BadInput
from station.language import Text, verbatim
from station.procedure.calculations import CALCULATIONS
from station.procedure.numbers import parse_number, written


def figure(value: object) -> Fraction:
    """A number, or one named calculation on numbers: `{calc: quotient, of: [10, $gain]}`."""
    try:
        match value:
            case Fraction():
                return value
            case str() | int() | float():
                return parse_number(str(value))
            case {"calc": str(name), "of": list(arguments)} if name in CALCULATIONS:
                return figure(CALCULATIONS[name](*map(figure, arguments)))
    except (BadInput, TypeError, ZeroDivisionError) as error:
        raise ValueError(str(error) or "division by zero") from error
    raise ValueError("should be a number, or a known calculation on numbers")


def words(value: object) -> Text:
    match value:
        case Text() | str():
            return verbatim(value)
        case {"zh": str(zh), "en": str(en), **others} if not others:
            return Text(zh, en)
    raise ValueError("should be text, or {zh: ..., en: ...} (quote a text that holds a comma)")


Figure = Annotated[Fraction, PlainValidator(figure), PlainSerializer(lambda value: written(value))]
Words = Annotated[Text, PlainValidator(words), PlainSerializer(lambda text: {"zh": text.zh, "en": text.en})]
