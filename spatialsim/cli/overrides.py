"""--set, and the options that stand for one setting, as layers on a scenario."""

from collections.abc import Sequence

from spatialsim.errors import InputError
from spatialsim.scenario.keys import parse_value
from spatialsim.scenario.layers import Layer
from spatialsim.scenario.load import override_layers


def overrides_of(settings: Sequence[str] | None, **options: int | None) -> list[Layer]:
    layers = []
    for setting in settings or ():
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(
                f'--set: "{setting}" has no "=". Write it as KEY=VALUE, such as economy.discount_rate=0.05'
            )
        layers += override_layers("--set", {key: parse_value(value)})
    for key, number in options.items():
        layers += override_layers(f"--{key}", {key: number}) if number is not None else []
    return layers
