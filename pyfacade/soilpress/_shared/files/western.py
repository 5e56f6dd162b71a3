"""Whether text that was read as Windows-1252 looks as if it was written in it."""

import re

# Icelandic's letters are left out, since they are what Turkish turns into.
_ACCENTS = {
    "Catalan and Italian": "àçèéìíïòóùúü",
    "Danish and Norwegian": "åæéø",
    "Dutch": "éèëïöü",
    "Finnish and Swedish": "åäéö",
    "French": "àâçèéêëîïôùûüœ",
    "German": "äéöüß",
    "Portuguese": "àáâãçéêíóôõú",
    "Spanish": "áéíñóúü",
}
_LETTER = r"[A-Za-zÀ-ÖØ-öø-ÿŒœ]"
_ACCENTED = r"[À-ÖØ-öø-ÿŒœ]"

# Symbols, where Western text has them. Elsewhere they are letters of another code page.
_IN_PLACE = re.compile(
    "|".join(
        [
            r"[\xa0\u2013\u2014\u2019°·]",  # a fixed blank, dashes and the apostrophe go anywhere
            r"(?:(?<=[\dmM])|(?<=ft|FT|in|IN))[²³](?![a-z])",
            rf"(?<=[\dnN.])[ºª](?!{_LETTER})",
            rf"(?<!{_LETTER})[µØø](?=[ \d,;)\]]|[emrs])",  # micro, and a diameter
            rf"(?<!{_LETTER})(?:[«»“„\u2018]|[¿¡](?=[A-Z]))",
            rf"[«»“”®™…](?!{_LETTER})",
            rf"(?<!{_LETTER})[±\xd7÷§©€£¼½¾‰•](?!{_LETTER})",
        ]
    )
)
# Other scripts turn into runs of accented letters, or into capitals inside words.
_UNLIKE_A_WORD = re.compile(rf"{_ACCENTED}{{3}}|(?<![A-Za-z]){_ACCENTED}{{2}}(?![A-Za-z])|(?<=[a-z])[À-ÖØ-Þ]")

# These letters are others in the Central European and Baltic code pages, and are believed only in their usual company.
_VOWEL = "[aeiouyáéíóú]"
_USUAL = {
    "à": r"(?:\b|(?<=[tljr]))à\b|(?<=gi)à\b|\bàs\b",
    "ã": r"ã[oe]",
    "æ": rf"(?<!{_VOWEL})æ(?!{_VOWEL})",
    "è": r"\bè\s|(?<=[^\Waeoy])è(?:[^\Waeiouy]{1,2}e|que|s\b)",
    "ê": r"ê(?:[tmnls]|ch)",
    "ë": rf"(?<={_VOWEL})ë",
    "ì": r"(?<=[sd])ì\b",
    "ñ": rf"ñ{_VOWEL}",
    "ò": r"(?<![aeo])ò\b",
    "õ": r"õe",
    "ø": rf"(?<!{_VOWEL})ø[^\Waeiouáéíóú]",
    "ù": r"(?<=[oi])ù\b",
    "û": r"(?<=[os])û[tr]",
    "œ": r"œ[ui]",
}
_UNUSUAL = re.compile("|".join(f"(?!{usual}){letter}" for letter, usual in _USUAL.items()), re.IGNORECASE)


def first_garbled(text: str) -> int | None:
    """Return the index of a character that Western text would not have there, or None."""
    words = _IN_PLACE.sub(" ", text)
    if odd := _UNLIKE_A_WORD.search(words) or _UNUSUAL.search(words):
        return odd.start()
    alphabets = list(_ACCENTS.values())
    for accent in re.finditer(r"[^\x00-\x7f]", words):
        alphabets = [letters for letters in alphabets if accent[0].lower() in letters]
        if not alphabets:
            return accent.start()
    return None
