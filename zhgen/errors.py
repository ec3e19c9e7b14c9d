"""The error for a user's mistake."""


class UserError(Exception):
    """The input is at fault. The message names the place, the cause and the way out."""
