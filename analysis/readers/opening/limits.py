"""How much is read. Each check comes before the memory for it is taken."""

from moo.errors import InputError

MAX_ROWS = 2_000_000
MAX_VALUES = 20_000_000
MAX_BYTES = 500_000_000


class TooLarge(InputError):
    def __init__(self, limit: int, unit: str) -> None:
        super().__init__(
            f"it has more than {limit:,} {unit}, which is the limit. Split it, or save less of it"
        )


def check_size(*, rows: int = 0, values: int = 0, size: int = 0) -> None:
    if rows > MAX_ROWS:
        raise TooLarge(MAX_ROWS, "rows")
    if values > MAX_VALUES:
        raise TooLarge(MAX_VALUES, "values")
    if size > MAX_BYTES:
        raise TooLarge(MAX_BYTES // 10**6, "MB when unpacked")
