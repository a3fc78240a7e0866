import pytest

from simsa import Frame, escape


def test_a_frame_gives_its_children():
    frame = Frame("CONACK", "<CONACK><ID>7</ID></CONACK>")
    assert frame["ID"] == "7"
    assert frame.get("KEY") is None
    with pytest.raises(KeyError, match="CONACK holds no KEY"):
        frame["KEY"]


def test_only_the_servers_own_tags_are_escaped():
    assert escape("<b></_msg><_PKT>") == "<b>&lt;/_msg>&lt;_PKT>"
