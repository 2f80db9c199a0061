"""Who is acting, and the ways in which a request can be refused."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, get_args

from homewater.formats.problems import Problem

Role = Literal["viewer", "analyst", "admin"]


class NotFoundError(LookupError):
    pass


class ConflictError(RuntimeError):
    """The request is well formed, but not possible in the present state."""

    problems: Sequence[Problem] = ()
    headers: Mapping[str, str] | None = None


class NotSignedInError(PermissionError):
    pass


class ForbiddenError(PermissionError):
    pass


class TooManyError(RuntimeError):
    def __init__(self, message: str, retry_seconds: int) -> None:
        super().__init__(message)
        self.headers = {"retry-after": str(retry_seconds)}


class UnavailableError(RuntimeError):
    """A part of the installation is down or overloaded. Trying again may work."""


class Actor(NamedTuple):
    name: str | None
    role: Role
    user_id: int | None = None
    login_id: int | None = None  # None for an API token

    def may(self, role: Role) -> bool:
        """Each role includes those before it."""
        return get_args(Role).index(self.role) >= get_args(Role).index(role)

    def require(self, role: Role) -> None:
        if not self.may(role):
            raise ForbiddenError(f"This needs the role {role}, and yours is {self.role}.")


# The command line, a worker, or the user of a server with no accounts.
LOCAL = Actor(None, "admin")
