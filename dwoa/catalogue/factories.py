"""The made-up example factories."""

import json

from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_from_dict
from dwoa.paths import shipped


def examples() -> dict[str, Instance]:
    """The examples by short name, such as "bakery". The app opens on the first."""
    return {
        path.stem: instance_from_dict(json.loads(path.read_bytes()))
        for path in sorted((shipped("instances") / "examples").glob("*.json"))
    }
