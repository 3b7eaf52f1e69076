"""What poolbench raises besides ValueError and RuntimeError."""


class FileError(OSError, ValueError):
    """A file cannot be read or written. Like all bad input, that is a ValueError too."""


class MissingFileError(FileError, FileNotFoundError):
    """A file does not exist."""


class PoolbenchWarning(UserWarning):
    """Something was ignored, or may spoil a result."""
