"""The spell checkers that blocknorm is measured against, behind one interface.

    python scripts/measure/peers.py symspellpy|aspell|Harper < TEXT

As a program it writes the text with the checker's first choice for each word that it rejects, and then, to standard
error, the seconds that this took without start-up. benchmark.py measures that program, so this module imports nothing
of blocknorm, and each checker only when it is used.
"""

import shutil
import subprocess
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from importlib.util import find_spec


class Checker(ABC):
    how_to_install = "pip install -e '.[scripts]'"

    @staticmethod
    @abstractmethod
    def is_installed() -> bool: ...

    @abstractmethod
    def suggest(self, word: str) -> list[str]:
        """Best first. Empty if the checker accepts the word, or has nothing to offer."""

    def correct(self, word: str) -> str:
        return next(iter(self.suggest(word)), word)

    def correct_tokens(self, tokens: Iterable[str]) -> list[str]:
        """Only tokens that are all letters are looked up, so links, numbers and hashtags stay."""
        return [self.correct(token) if token.isalpha() else token for token in tokens]


class SymSpell(Checker):
    """With its own English dictionary, and up to two edits."""

    @staticmethod
    def is_installed() -> bool:
        return find_spec("symspellpy") is not None

    def __init__(self) -> None:
        import symspellpy

        checker = symspellpy.SymSpell(max_dictionary_edit_distance=2)
        checker.load_dictionary(str(files("symspellpy") / "frequency_dictionary_en_82_765.txt"), 0, 1)
        self._lookup, self._all, self._top = checker.lookup, symspellpy.Verbosity.ALL, symspellpy.Verbosity.TOP

    def suggest(self, word: str) -> list[str]:
        """The library lists the neighbours of a known word too."""
        return [found.term for found in self._lookup(word.lower(), self._all) if found.distance]

    def correct(self, word: str) -> str:
        found = self._lookup(word.lower(), self._top)
        return found[0].term if found and found[0].distance else word


class Aspell(Checker):
    how_to_install = "apt-get install aspell aspell-en"
    command = ("aspell", "-a", "--lang=en", "--encoding=utf-8")

    @staticmethod
    def is_installed() -> bool:
        if not shutil.which("aspell"):
            return False
        return not subprocess.run(Aspell.command, input=b"", capture_output=True, check=False).returncode

    def __init__(self) -> None:
        self._process = subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
        assert self._process.stdin and self._process.stdout
        self._questions, self._answers = self._process.stdin, self._process.stdout
        self._answers.readline()  # its version

    @staticmethod
    def question(line: str) -> str:
        """The caret keeps aspell from taking a line for a command."""
        return f"^{line}"

    def suggest(self, word: str) -> list[str]:
        print(self.question(word), file=self._questions, flush=True)
        # A rejected word gets the line `& WORD COUNT OFFSET: FIRST, SECOND, ...`. A blank line ends the answer.
        rejected = [line for line in iter(lambda: self._answers.readline().strip(), "") if line.startswith("&")]
        return rejected[0].partition(": ")[2].split(", ") if rejected else []


class Harper(Checker):
    """With its spelling rule alone: the others are about grammar and style. It offers three words at most."""

    @staticmethod
    def is_installed() -> bool:
        return find_spec("harper") is not None

    def __init__(self) -> None:
        import harper

        self._linter = harper.Linter()
        self._linter.set_lint_config({rule: rule == "SpellCheck" for rule in harper.get_default_lint_config()})

    def suggest(self, word: str) -> list[str]:
        return [
            word[: lint.span.start] + suggestion.replacement_text + word[lint.span.end :]
            for lint in self._linter.lint(word, language="plaintext")[:1]
            for suggestion in lint.suggestions
        ]

    def correct_tokens(self, tokens: Iterable[str]) -> list[str]:
        """Harper is made for sentences, and much faster on one than on each of its words."""
        tokens = list(tokens)
        choices = {
            lint.problem_text: lint.suggestions[0].replacement_text
            for lint in self._linter.lint(" ".join(tokens), language="plaintext")
            if lint.suggestions
        }
        return [choices.get(token, token) if token.isalpha() else token for token in tokens]


CHECKERS: dict[str, type[Checker]] = {"symspellpy": SymSpell, "aspell": Aspell, "Harper": Harper}


def installed_checkers() -> Iterator[str]:
    """Their names. Each missing one gets a message."""
    for name, checker in CHECKERS.items():
        if checker.is_installed():
            yield name
        else:
            print(f"Skipped: {name} is not installed; {checker.how_to_install}", file=sys.stderr)


def main(arguments: Sequence[str]) -> None:
    if len(arguments) != 1 or arguments[0] not in CHECKERS:
        sys.exit(__doc__)
    checker = CHECKERS[arguments[0]]()
    checker.correct_tokens(["teh"])  # Harper finishes starting at its first word.
    start = time.perf_counter()
    for line in sys.stdin:
        print(*checker.correct_tokens(line.split()))
    print(time.perf_counter() - start, file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
