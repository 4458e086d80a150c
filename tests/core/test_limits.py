"""Input that would be costly to read is refused for that cause. A benchmark measures the cost."""

from pathlib import Path

import pytest

from cyclescope import InputError, load
from cyclescope.scenario.settings import parse_setting
from tests.support.costly_files import COSTLY_FILES


@pytest.mark.parametrize("name", COSTLY_FILES)
def test_costly_files_are_refused(name):
    make, cause = COSTLY_FILES[name]
    Path(name).write_bytes(make())
    with pytest.raises(InputError, match=cause):
        load(name)


def test_a_costly_setting_is_never_parsed():
    text = "{" + "a." * 12_000 + "a = 1}"
    assert parse_setting(f"seed={text}") == ("seed", text)


def test_dots_in_strings_and_comments_are_not_keys():
    dots = "a." * 50
    Path("s.toml").write_text(f'# it\'s {dots}\nname = \'{dots}\'\ndescription = """\n"{dots}"""')
    assert load("s.toml").description == '"' + dots
