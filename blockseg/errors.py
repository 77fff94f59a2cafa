"""The two errors that every package raises."""


class InputError(ValueError):
    """Bad input or usage. The message is one line: the file, the line, the cause and the remedy."""


class EngineError(RuntimeError):
    """An outside program failed. The message names the step and quotes the end of its log."""
