"""What a run was made with, and what it was made from."""

import platform
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

_PACKAGES = "fatlib-suite numpy scipy pandas matplotlib statsmodels scikit-fem papermill ipykernel"


def provenance(
    parameters: dict[str, Any], checksums: dict[str, str], seconds: float
) -> dict[str, Any]:
    return {
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "seconds": round(seconds, 1),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": {"python": platform.python_version()}
        | {name: version(name) for name in _PACKAGES.split()},
        "parameters": parameters,
        "seeds": {name: value for name, value in parameters.items() if "seed" in name},
        "sha256": checksums,
    }
