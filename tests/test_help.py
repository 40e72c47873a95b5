"""What a newcomer is told on the command line. test_manual.py runs the examples."""

import pytest
import typer

from acutance.cli._app import app
from acutance.filters import catalogue, parse_filter, sliders_of
from support.system import acutance

COMMANDS = typer.main.get_command(app).commands


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_examples_and_its_options_in_groups(name):
    command = COMMANDS[name]
    text = acutance(name, "--help").stdout
    assert text.count("\n  acutance ") in (2, 3)
    assert "<" not in text
    assert "None" not in text
    assert "Other options" not in text
    assert all(option in text for each in command.params for option in each.opts if "--" in option)
    assert all(len(rows) <= 9 for _, rows in command.layout.sections(command.params))


def test_every_setting_has_plain_words_and_every_filter_a_strength():
    for entry in catalogue():
        sliders = sliders_of(parse_filter(entry.example))
        assert [each.is_strength for each in sliders] == [True] + [False] * (len(sliders) - 1)
        assert all(each.about and each.title != each.name for each in sliders), entry.name
        assert len({each.title for each in sliders}) == len(sliders), entry.name
