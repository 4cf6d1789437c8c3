"""Reads a study file, and turns its faults into messages."""

import codecs
import json
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError

from popduck.errors import Fault, PopduckError, suggest
from popduck.study.model import Study

_WANTED = {
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "a whole number without quotes"),
    **dict.fromkeys(("float_type", "float_parsing"), "a number without quotes, with a point for decimals"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "true or false"),
    **dict.fromkeys(("list_type", "tuple_type"), "a list in square brackets"),
    **dict.fromkeys(("dict_type", "model_type"), "a table of keys and values"),
    "string_type": "text in quotes",
}
"""How to write a value in TOML, for each fault of type that pydantic reports."""


def study_file(location: str | Path) -> Path:
    """A `.toml` file, or the `study.toml` of a folder."""
    path = Path(location)
    return path / "study.toml" if path.is_dir() else path


def load_study(location: str | Path) -> Study:
    """Parse the study file at `location`."""
    path = study_file(location)
    try:
        text = _decode(path.read_bytes())
    except FileNotFoundError:
        cause = "no such study. Give a folder with a study.toml, or start one with `popduck init`."
        raise PopduckError(Fault(str(path), "", cause)) from None
    except OSError as error:
        raise PopduckError(Fault(str(path), "", f"cannot be read: {error.strerror}")) from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise PopduckError(Fault(str(path), f"line {line}", "is not UTF-8. Save it as UTF-8.")) from None
    return study_in(text, path)


def study_in(text: str, path: Path) -> Study:
    """The study that this TOML gives. Its files are looked for beside `path`, which messages name."""
    try:
        return parse_study(tomllib.loads(text), path)
    except tomllib.TOMLDecodeError as error:
        raise PopduckError(Fault(str(path), "", f"is not valid TOML: {error}")) from None
    except RecursionError:
        cause = "has lists or tables nested hundreds deep, which no study needs."
        raise PopduckError(Fault(str(path), "", cause)) from None


def study_of(keys: Mapping[str, Any]) -> Study:
    """The study with these keys and sections. It has no folder of data."""
    try:
        text = json.dumps({**keys}, default=lambda one: one.tolist() if hasattr(one, "tolist") else str(one))
    except TypeError as error:
        raise PopduckError(Fault("study", "", f"{error}.")) from None
    study = parse_study(json.loads(text), Path("study"))
    study._has_folder = False
    return study


def parse_study(written: dict[str, Any], path: Path) -> Study:
    """The study whose file, at `path`, has these keys and sections."""
    try:
        study = Study.model_validate(written)
    except ValidationError as error:
        raise PopduckError(problems_of(error, Study, str(path))) from None
    study._path, study._written = path, written
    return study


def _decode(raw: bytes) -> str:
    is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return raw.decode("utf-16" if is_utf16 else "utf-8-sig")


def problems_of(error: ValidationError, model: type[BaseModel], file: str) -> Iterator[Fault]:
    """The faults that pydantic found in the settings for `model`, in plain words."""
    for fault in error.errors():
        keys = [str(key) for key in fault["loc"]]
        if fault["type"] == "extra_forbidden":
            cause = f"unknown key. {suggest(keys[-1], _valid_keys(model, keys[:-1]))}"
        elif fault["type"] == "missing":
            cause = "this key is required."
        elif fault["type"] == "value_error":
            cause = fault["msg"].removeprefix("Value error, ")
        elif wanted := _WANTED.get(fault["type"]):
            cause = f"give {wanted}, not {fault['input']!r}."
        else:
            cause = f"{fault['msg'][0].lower()}{fault['msg'][1:]}, not {fault['input']!r}."
        yield Fault(file, ".".join(keys), cause)


def _valid_keys(annotation: Any, keys: Sequence[str]) -> list[str]:
    """The keys allowed in the TOML table that `keys` leads to."""
    if get_origin(annotation) in (dict, list):
        return _valid_keys(get_args(annotation)[-1], keys[1:])
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = annotation.model_fields
        if not keys:
            return list(fields)
        return _valid_keys(fields[keys[0]].annotation, keys[1:]) if keys[0] in fields else []
    return [key for member in get_args(annotation) for key in _valid_keys(member, keys)]
