"""The library's messages name its arguments; on a command line they should name the flags.

A message writes an argument between backticks, with or without a value: `units` or
`units=['m', 'kPa']`. These become --units and --units m,kPa.
"""

import ast
import re
import shlex

_SAME_NAME = (
    "append", "case", "citation", "columns", "decimal", "displacement", "encoding", "fem", "force",
    "free", "limit", "offsets", "only", "out", "recipe", "scheduler", "series", "stages", "test",
    "tie", "tolerance", "units", "vary", "width", "zero",
)  # fmt: skip
_FLAGS = {
    **{name: f"--{name}" for name in _SAME_NAME},
    "changes": "--set",
    "computed_by": "--computed-by",
    "name": "--id",
    "options": "--option",
    "points": "POINTS",
    "quantities": "--quantity",
    "scalars": "--observe",
    "setup": "--from",
    "tests": "--test",
}
_ARGUMENT = re.compile(rf"`({'|'.join(_FLAGS)})(?:=([^`]+))?`")


def with_flags(message: str) -> str:
    """Return the message with each argument written as it would be typed."""
    return _ARGUMENT.sub(_as_typed, message)


def _as_typed(match: re.Match[str]) -> str:
    flag = _FLAGS[match[1]]
    if match[2] in (None, "True"):
        return flag
    if match[2] == "False":
        return f"--no-{flag[2:]}"
    try:
        value = ast.literal_eval(match[2])
    except (ValueError, SyntaxError):  # a user's own text, quoted in the message
        return match[0]
    words = value if isinstance(value, list) else [value]
    return f"{flag} {shlex.quote(','.join(map(str, words)))}"
