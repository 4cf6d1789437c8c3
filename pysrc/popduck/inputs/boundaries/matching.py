"""Which territory each feature of a layer is: by a property with its code or, failing that, its name."""

import re
from collections import Counter, defaultdict

from popduck.errors import some
from popduck.inputs.boundaries.features import Feature
from popduck.inputs.countries import country_code
from popduck.inputs.readers import spain
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.labels.territories import clean_code
from popduck.inputs.readers.reading import Gazetteer, Reading

CODE = "territory_id"
NAME_IT = f'Name the one with the code under [files] in study.toml: columns = {{ PROPERTY = "{CODE}" }}.'
_ROW_NUMBERS = re.compile(
    r"(?i)(ogc_|orig_|target_)?(object_?id|fid|oid|gid|rowid|cartodb_id)(_\d*)?|shape_\w+"
)

Matches = list[str | None]


def matched(features: list[Feature], stated: str | None, reading: Reading) -> tuple[str, Matches]:
    """The property that is `stated`, or else that names most territories, and each feature's territory."""
    names = dict.fromkeys(name for feature in features for name in feature.properties)
    values = {name: [_text(feature.properties.get(name)) for feature in features] for name in names}
    stated = stated or (CODE if CODE in names else None)
    if stated:
        values = {stated: values.get(stated, [""] * len(features))}
    else:
        values = _without_row_numbers(values, reading)
    if not (known := reading.known):
        for name, texts in values.items():
            if any(texts) and (name == stated or reading.vocabulary.means("columns", name, "code")):
                return name, [clean_code(text) or None for text in texts]
        return "", [None] * len(features)
    by_code = {name: _by_code(texts, known, reading) for name, texts in values.items()}
    by_name = {name: _by_name(texts, known) for name, texts in values.items()}
    most_coded, most_named = (max(map(count, found.values()), default=0) for found in (by_code, by_name))
    # A few codes beside many names are those of the parents, or numbers that match by chance.
    tried, most = (by_code, most_coded) if 2 * most_coded > most_named else (by_name, most_named)
    best = [name for name, found in tried.items() if count(found) == most]
    if not most:
        return "", [None] * len(features)
    rivals = [name for name in best if tried[name] != tried[best[0]] and tried is by_code]
    rivals += [name for name, found in by_name.items() if _contradicts(found, tried[best[0]], known)]
    if rivals:
        cause = f"{best[0]} and {rivals[0]} could each be the territory's code, and disagree."
        raise UnreadableError(f"{cause} {NAME_IT}")
    return best[0], tried[best[0]]


def count(matches: Matches) -> int:
    """How many territories were found."""
    return len(set(matches) - {None})


def _text(value: object) -> str:
    value = value[0] if isinstance(value, list) and len(value) == 1 else value
    return "" if value is None else str(value).strip()


def _without_row_numbers(values: dict[str, list[str]], reading: Reading) -> dict[str, list[str]]:
    """Leave out what a GIS numbers its rows with, copies of that, and anything else that counts 1, 2, 3."""
    numbering = [texts for name, texts in values.items() if _ROW_NUMBERS.fullmatch(name)]

    def numbers_rows(name: str, texts: list[str]) -> bool:
        if name.lower() != "id" and "code" in reading.vocabulary.mentions("columns", name):
            return False
        bare = [text.removesuffix(".0") for text in texts]
        counting = [*map(str, range(len(bare) + 1))]
        return texts in numbering or bare in (counting[:-1], counting[1:])

    return {name: texts for name, texts in values.items() if not numbers_rows(name, texts)}


def _by_code(texts: list[str], known: Gazetteer, reading: Reading) -> Matches:
    """A code may have lost its zeros, or follow a prefix as in `ES_29001`."""
    found: Matches = []
    prefixes: dict[str, set[str]] = defaultdict(set)
    for text in texts:
        code = clean_code(text, known.level)
        code = code if code in known.level else spain.code_in_map(code) or code
        prefixed = re.fullmatch(r"(.*[A-Za-z][_.: -]?)(\d{2,})", code)
        if code not in known.level and prefixed and prefixed[2] in known.level:
            prefix, code = prefixed.groups()
            if _is_abroad(prefix, reading):
                code = ""
            prefixes[code].add(prefix)
        candidates = [code] if code in known.level else known.with_zeros(code)
        found.append(candidates[0] if len(candidates) == 1 else None)
    if clashing := [sorted(own) for code, own in prefixes.items() if code and len(own) > 1]:
        raise UnreadableError(
            f"has the same codes after {some(clashing[0])}. Set `country` in study.toml, or keep some shapes "
            'under [files]: select = { PROPERTY = "VALUE" }.'
        )
    return found


def _is_abroad(prefix: str, reading: Reading) -> bool:
    """Whether a prefix such as `FR_` is that of another country than the study's."""
    if not reading.options.country or not re.fullmatch(r"[A-Z]{2}[_.-]", prefix):
        return False
    try:
        return country_code(prefix[:2]) != country_code(reading.options.country)
    except ValueError:
        return False


def _by_name(texts: list[str], known: Gazetteer) -> Matches:
    """A name must be one shape's alone. If a town and its province share it, the layer's level decides."""
    uses = Counter(texts)
    named = {text: known.named(text) for text in uses if uses[text] == 1 and re.search(r"[^\W\d]", text)}
    levels = Counter(level for ids in named.values() for level in {known.level[key] for key in ids})
    usual = [level for level in levels if levels[level] == max(levels.values())]
    own = {text: [key for key in ids if known.level[key] in usual] for text, ids in named.items()}
    return [own[text][0] if len(own.get(text, ())) == 1 else None for text in texts]


def _contradicts(named: Matches, coded: Matches, known: Gazetteer) -> bool:
    """Whether most shapes that have both are called one territory and numbered as another of its level."""
    both = [(a, b) for a, b in zip(named, coded, strict=True) if a and b and known.level[a] == known.level[b]]
    return 2 * sum(a != b for a, b in both) > len(both)
