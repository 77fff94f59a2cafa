"""Every form that a Hunspell dictionary's affixes make. Compounds are not formed."""

import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from spylls.hunspell import Dictionary
from spylls.hunspell.data.aff import Aff

from blockseg.errors import InputError
from blockseg.languages import profile
from blockseg.textfile import read_whole

MAX_FORMS = 10_000_000
_DECLARATION = re.compile(r"(?:^|[\r\n])SET[ \t]+(?:microsoft-)?(\S+)")
_UNDECLARED = "windows-1252"
_COMMENT = re.compile(rb"(?m)^(?:[\t/]|#[ #]| +\S+ ).*")
"""Dictionaries keep their licence in lines that Hunspell could never match with a word."""


def read_hunspell(path: Path, lang: str | None = None) -> Iterator[str]:
    """`path` is either of the two files. The affix file declares the encoding of both."""
    try:
        dictionary = _open(path, lang)
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, re.error) as error:
        raise InputError(f"{path}: not a readable Hunspell dictionary ({error}); check the .dic and the .aff") from None
    aff, entries = dictionary.aff, dictionary.dic.words
    if lang and profile(lang).elides:
        # They would multiply the forms by ten, and the language's profile reads `dell'anno` as `anno`.
        aff.PFX = {flag: [one for one in prefixes if "'" not in one.add] for flag, prefixes in aff.PFX.items()}
    forbidden = {entry.stem for entry in entries if aff.FORBIDDENWORD in entry.flags}
    usable = (entry for entry in entries if not entry.flags & {aff.FORBIDDENWORD, aff.ONLYINCOMPOUND})
    is_converted = re.compile(
        "|".join(pattern.pattern for _, pattern, _ in aff.OCONV.table) if aff.OCONV else ""
    ).search
    for count, form in enumerate(form for entry in usable for form in _forms(entry.stem, entry.flags, aff)):
        if count > MAX_FORMS:
            raise InputError(f"{path}: expands to over {MAX_FORMS:,} forms; use a plain list of the common ones")
        if form not in forbidden:
            yield aff.OCONV(form) if aff.OCONV and is_converted(form) else form


def _open(path: Path, lang: str | None) -> Dictionary:
    """An editor may have saved either file in another encoding than is declared, so spylls gets copies in UTF-8."""
    affixes = path.with_suffix(".aff")
    declared = _DECLARATION.search(read_whole(affixes, "latin-1").text)
    encoding = declared[1] if declared else _UNDECLARED
    is_utf8 = encoding.upper() == "UTF-8"
    with tempfile.TemporaryDirectory() as folder:
        for source in (affixes, path.with_suffix(".dic")):
            content = source.read_bytes()
            # Some dictionaries in UTF-8 have single bytes as flags, which spylls can read as they are.
            with suppress(*[InputError] * is_utf8):
                content = read_whole(source, None if is_utf8 else encoding, lang=lang).text.encode()
            content = b"\n".join(content.splitlines())
            if source == affixes:
                content = b"SET UTF-8\n" + re.sub(rb"(?m)^SET[ \t].*", b"", content)
            else:
                content = _COMMENT.sub(b"", content)
            Path(folder, "copy" + source.suffix).write_bytes(content)
        return Dictionary.from_files(str(Path(folder, "copy")))


def _forms(stem: str, flags: set[str], aff: Aff) -> Iterator[str]:
    """The stem with up to two suffixes and a prefix."""
    # Each base is a word, the flags that its last part carries, and whether a prefix may join it.
    bases = [(stem, flags, True)]
    for word, more, crosses in _with_suffix(stem, flags, aff):
        bases += [(word, more, crosses), *_with_suffix(word, more, aff)]
    for word, own, crosses in bases:
        if aff.ONLYINCOMPOUND in own:
            continue
        if not own & {aff.NEEDAFFIX, aff.CIRCUMFIX}:
            yield word
        for prefix in (prefix for flag in sorted(flags | own) for prefix in aff.PFX.get(flag, ())):
            joins = word == stem or (crosses and prefix.crossproduct)
            paired = (aff.CIRCUMFIX in own) == (aff.CIRCUMFIX in prefix.flags)
            complete = aff.ONLYINCOMPOUND not in prefix.flags and (word != stem or aff.NEEDAFFIX not in prefix.flags)
            if joins and paired and complete and word.startswith(prefix.strip) and prefix.cond_regexp.search(word):
                yield prefix.add + word.removeprefix(prefix.strip)


def _with_suffix(word: str, flags: Iterable[str], aff: Aff) -> Iterator[tuple[str, set[str], bool]]:
    for flag in sorted(flags):
        for suffix in aff.SFX.get(flag, ()):
            if word.endswith(suffix.strip) and suffix.cond_regexp.search(word):
                yield word.removesuffix(suffix.strip) + suffix.add, set(suffix.flags), suffix.crossproduct
