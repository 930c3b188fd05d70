"""The made-up example factories."""

import json

from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_from_dict
from dwoa.paths import shipped

OPENING = "bakery-two-ovens"


def examples() -> dict[str, Instance]:
    """The examples by short name, such as "bakery". The app opens on the first."""
    paths = (shipped("instances") / "examples").glob("*.json")
    return {
        path.stem: instance_from_dict(json.loads(path.read_bytes()))
        for path in sorted(paths, key=lambda path: (path.stem != OPENING, path.stem))
    }
