# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading JSON, with a plain cause for each refusal."""

import json
from typing import Any


def parse_json(text: str | bytes) -> Any:
    """Octets that are not Unicode are taken as Latin-1."""
    try:
        return json.loads(text)
    except UnicodeDecodeError as error:
        return parse_json(error.object.decode("latin-1"))
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}: this is not JSON: {error.msg}") from None
    except ValueError:
        raise ValueError("a number in the JSON has too many digits") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply") from None
