"""TQL's values in Python. Numbers, strings and tuples are Python's own, a set is a frozenset, and null is None."""
import datetime
import enum
from dataclasses import dataclass

# Objects of this class are the only ones with generated keys, which the model cannot know.
GENERATED = "N"


class Unspecified(Exception):
    """The language leaves the outcome open, or the script is too costly for brute force. It is not tried."""


class Fault(Exception):
    """The script must fail, with a message that holds each of `args`."""


class Bool(enum.Enum):
    """Python's own True would equal 1."""
    FALSE = False
    TRUE = True


@dataclass(frozen=True)
class Object:
    class_name: str
    key: str


@dataclass(frozen=True)
class Link:
    edge: str
    source: object
    target: object
    identity: object


def is_number(value):
    return isinstance(value, (int, float))


def number(value):
    """The result of arithmetic, as a value."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    if not -2**63 <= value < 2**63:
        raise Fault("overflow")
    return value


def kind(value):
    """The place of the value's kind in value order."""
    for place, types in enumerate((Bool, (int, float), datetime.date, str, Object, tuple, Link)):
        if isinstance(value, types):
            return place
    raise Unspecified("a set where one value is needed")


def order(value):
    """A key that sorts in value order."""
    match value:
        case Link() | Object(class_name="N"):
            raise Unspecified("the order of opaque values")
        case Bool():
            return kind(value), value.value
        case Object():
            return kind(value), (value.class_name, value.key)
        case tuple():
            return kind(value), tuple(map(order, value))
    return kind(value), value


def spell(value):
    """The value's literal. Opaque values of one edge or class all look the same, and floats are rounded."""
    match value:
        case None:
            return "null"
        case Bool():
            return value.name.lower()
        case float():
            return format(value + 0.0, ".11g")
        case str():
            return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"
        case datetime.date():
            return f"DATE '{value}'"
        case Object():
            return f"{value.class_name}#{'?' if value.class_name == GENERATED else value.key}"
        case Link():
            return f"{value.edge}#?"
        case tuple():
            return "[" + ", ".join(map(spell, value)) + "]"
        case frozenset():
            return "{" + ", ".join(sorted(map(spell, value))) + "}"
    return str(value)
