"""Names that no file can have."""

import pytest

from jpvenue.config.load import load_config
from jpvenue.errors import UsageError
from jpvenue.scenario.script import load_script

_WITH_A_PASSWORD = "participants: [{id: P}]\nsessions: [{id: S, participant: P, password_file: %s}]"


@pytest.mark.parametrize("name", ["x" * 300, r'"a\0b"'], ids=["long", "nul"])
@pytest.mark.parametrize(
    ("load", "text"),
    [
        (load_config, "instruments: %s"),
        (load_config, "instruments: {file: %s}"),
        (load_config, _WITH_A_PASSWORD),
        (load_script, "steps: [{include: %s}]"),
    ],
)
def test_an_impossible_name_is_a_mistake(tmp_path, load, text, name):
    (path := tmp_path / "file.yaml").write_text(text % name)
    with pytest.raises(UsageError, match=r"cannot be read|a file's name"):
        load(path)


@pytest.mark.parametrize(
    ("load", "text"),
    [
        (load_config, r'tls: {certificate: "a\0b", key: key.pem}'),
        (load_script, 'config: {instruments: "a\\0b"}\nsteps: [{clock: "11:00"}]'),
    ],
)
def test_so_is_one_that_is_opened_only_later(tmp_path, load, text):
    (path := tmp_path / "file.yaml").write_text(text)
    with pytest.raises(UsageError, match="a file's name"):
        load(path)
