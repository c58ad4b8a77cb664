"""The one exception that callers are meant to catch."""


class InputError(ValueError):
    """A bay, file or option that cannot be used. The message says where and why."""
