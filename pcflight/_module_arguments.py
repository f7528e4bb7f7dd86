"""A scenario's arguments that go by module or by pair, checked for their shapes and names."""

from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from pcflight import limits
from pcflight._arguments import Array, as_numbers, as_tuple, check_range
from pcflight.errors import InputError


def index_of(field: str, name: str, names: tuple[str, ...]) -> int:
    if name not in names:
        raise InputError(f"{field}: no module is named {name!r}", "bad_module_index")
    return names.index(name)


def as_states(value: ArrayLike) -> Array:
    states = as_numbers("states", value)
    if states.ndim != 2 or states.shape[1] != 6:
        raise InputError(f"states: has shape {states.shape}; give six values per module")
    if not 2 <= len(states) <= limits.MAX_MODULES:
        raise InputError(f"states: has {len(states)} modules; give 2 to {limits.MAX_MODULES}")
    return states


def for_each_module(field: str, value: ArrayLike, shape: tuple[int, ...]) -> Array:
    array = as_numbers(field, value)
    if array.shape == shape:
        return array
    if array.shape != shape[1:]:
        raise InputError(f"{field}: has shape {array.shape}; give {shape}, or one for all modules")
    repeated = array[None].repeat(shape[0], axis=0)
    repeated.setflags(write=False)
    return repeated


def for_each_module_within(
    field: str, value: ArrayLike, names: tuple[str, ...], largest: float
) -> Array:
    """One number for each module, from 0 to `largest`."""
    array = for_each_module(field, value, (len(names),))
    for name, number in zip(names, array.tolist(), strict=True):
        if not 0 <= number <= largest:
            check_range(f"{field} of {name!r}", number, 0, largest)
    return array


_LETTERS = tuple("ABCDEFGHIJKLMNOPQRSTUVWXYZ")


def as_names(names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if names is None:
        return _LETTERS[:count] if count <= 26 else tuple(f"M{i + 1}" for i in range(count))
    names = as_tuple("names", names)
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"names: is {names!r}; give texts")
    if len(names) != count:
        raise InputError(f"names: has {len(names)} entries for {count} modules")
    if len(set(names)) != count:
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"names: {twice!r} is used twice; give each module its own")
    return names


def as_cross_covariances(
    given: Mapping[tuple[str, str], ArrayLike], names: tuple[str, ...]
) -> dict[tuple[str, str], Array]:
    if not isinstance(given, Mapping):
        raise InputError("cross_covariances: give a dict from two names to a 6×6 matrix")
    crosses: dict[tuple[str, str], Array] = {}
    for pair, value in given.items():
        field = f"cross_covariances {pair!r}"
        named = {index_of(field, name, names) for name in pair} if isinstance(pair, tuple) else ()
        if len(named) != 2 or len(pair) != 2:
            raise InputError(f"{field}: name two different modules", "bad_module_index")
        if (pair[1], pair[0]) in crosses:
            raise InputError(f"{field}: the pair is given twice", "bad_module_index")
        crosses[pair] = as_numbers(field, value)
        if crosses[pair].shape != (6, 6):
            raise InputError(f"{field}: has shape {crosses[pair].shape}; give (6, 6)")
    return crosses
