"""The base of a scenario's tables: immutable, and refused with a single ``InputError``.

msgspec checks the types. It loads in a tenth of pydantic's time, which the first paint needs.
"""

import dataclasses
from collections.abc import Mapping
from functools import cache
from typing import Any, ClassVar, Self

import msgspec

from cyclescope.errors import InputError, quoted, suggestion
from cyclescope.schema.parameters import Parameter
from cyclescope.schema.values import plain


class Table:
    """Each subclass is a frozen dataclass, whose fields come from ``declare`` or hold a table."""

    prefix: ClassVar[str] = ""
    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[Any]]]

    def __init_subclass__(cls) -> None:
        dataclasses.dataclass(frozen=True, init=False, kw_only=True)(cls)

    def __init__(self, /, **values: Any) -> None:
        values, fields = self.prepare(values), self.fields()
        for name in values:
            if name not in fields:
                hint = suggestion(name, fields).replace("mean ", f"mean {self.prefix}", 1)
                raise InputError(f"{self.prefix}{name[:60]}: unknown key; {hint}")
        for name, field in fields.items():
            value = self._converted(name, values[name]) if name in values else field.default
            object.__setattr__(self, name, value)
        self.validate()

    @classmethod
    def prepare(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Fill in what one key implies about another, and build nested tables."""
        return values

    def validate(self) -> None:
        """Raise ``InputError`` if keys that are each in range do not go together."""

    @classmethod
    def of(cls, value: object) -> Self:
        return value if isinstance(value, cls) else cls(**cls.keys_of(value))

    @classmethod
    def keys_of(cls, value: object) -> Mapping[str, Any]:
        if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
            raise InputError(f"{cls.prefix[:-1]}: found {quoted(value)}; allowed: a table of keys")
        return value

    @classmethod
    @cache
    def fields(cls) -> dict[str, dataclasses.Field[Any]]:
        return {field.name: field for field in dataclasses.fields(cls)}

    @classmethod
    @cache
    def parameters(cls) -> dict[str, Parameter]:
        return {name: f.metadata[Parameter] for name, f in cls.fields().items() if f.metadata}

    @classmethod
    def _converted(cls, name: str, value: Any) -> Any:
        if (parameter := cls.parameters().get(name)) is None:
            return value
        value = plain(value)
        try:
            typed = msgspec.convert(parameter.checked(value), cls.fields()[name].type, strict=False)
            return typed if typed is None or parameter.tidy is None else parameter.tidy(typed)
        except (ValueError, msgspec.ValidationError):
            found = "nothing" if value is None else quoted(value)
            raise InputError(
                f"{cls.prefix}{name}: found {found}; allowed: {parameter.allowed}"
            ) from None

    def to_dict(self, *, defaults: bool = True) -> dict[str, Any]:
        """Plain values that make an equal table, with or without those that are the default."""

        def written(value: Any) -> Any:
            if isinstance(value, Table):
                return value.to_dict(defaults=defaults)
            return [written(entry) for entry in value] if isinstance(value, tuple) else value

        def is_written(name: str, value: Any) -> bool:
            parameter = self.parameters().get(name)
            always = defaults and not (parameter and parameter.omit_default)
            return value is not None and (always or value != self.fields()[name].default)

        return {
            name: written(value)
            for name in self.fields()
            if is_written(name, value := getattr(self, name))
        }
