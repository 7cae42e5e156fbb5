"""GraphML and GEXF."""

import pytest
from network_texts import read, size

from popper_model import InputError

NESTED = '<graphml><graph><node id="a"/><node id="g"><graph><node id="b"/></graph></node>{}'
NESTED += "</graph></graphml>"
GEXF = """<gexf><graph mode="dynamic">
<attributes class="node"><attribute id="0" title="origin"><default>here</default></attribute>
</attributes><attributes class="edge"><attribute id="weight" title="Weight"/></attributes>
<nodes><node id="a"/><node id="b">{}</node><node id="c"/></nodes>
<edges><edge source="a" target="b">{}</edge><edge source="b" target="c"/></edges></graph></gexf>"""


def over_time(key, *values):
    rows = (f'<attvalue for="{key}" value="{v}" start="{n}"/>' for n, v in enumerate(values))
    return f"<attvalues>{''.join(rows)}</attvalues>"


def test_a_group_of_nodes_is_no_person():
    assert size(NESTED.format('<edge source="a" target="b" directed="true"/>')) == (2, 1)


@pytest.mark.parametrize(("weights", "links"), [((2, 0), 2), ((0, 2, 0), 2), ((0, 0), 1)])
def test_a_link_counts_if_its_weight_is_ever_above_zero(weights, links):
    assert size(GEXF.format("", over_time("weight", *weights))) == (3, links)


def test_an_attribute_that_changes_gives_its_first_value_and_a_doubt():
    network = read(GEXF.format(over_time(0, "abroad", "here"), ""), outsiders="origin=abroad")
    assert network.outsiders == (1,)
    assert network.doubts == ("origin changes over time. Each person's first value is used.",)


def test_a_default_is_the_value_of_every_node_without_one():
    text = '<graphml><key id="k" for="node" attr.name="new"><default>true</default></key><graph>'
    text += '<node id="a"/><node id="b"><data key="k">false</data></node></graph></graphml>'
    assert read(text, outsiders="new").outsiders == (0,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NESTED.format('<edge source="a" target="g"/>'), "group of nested nodes"),
        (NESTED.format("<hyperedge/>"), "hyperedges"),
        ("<graphml><graph>", "not valid GraphML"),
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_graphml_key_without_a_name_serves_for_people_and_weights_only():
    text = """<graphml><key id="new" for="node"/><key id="weight" for="edge"/>
    <key id="d1" for="edge"/><graph><node id="a"><data key="new">true</data></node><node id="b"/>
    <node id="c"/><edge source="a" target="b"><data key="weight">0</data>
    <data key="d1">1</data></edge>
    <edge source="b" target="c"><data key="weight">2</data><data key="d1">0</data></edge></graph>
    </graphml>"""
    network = read(text, outsiders="new")
    assert (network.outsiders, network.pairs()) == ((0,), [(1, 2)])


@pytest.mark.parametrize(("later", "doubts"), [("true", 0), ("false", 1)])
def test_the_earliest_value_in_gexf_counts_and_only_a_change_is_doubted(later, doubts):
    text = f"""<gexf><graph><attributes class="node"><attribute id="0" title="new"/></attributes>
    <attributes class="edge"><attribute id="1" title="hours"/></attributes><nodes><node id="a">
    <attvalues><attvalue for="0" value="{later}" start="10"/>
    <attvalue for="0" value="true" start="9"/>
    </attvalues></node><node id="b"/></nodes><edges><edge source="a" target="b"><attvalues>
    <attvalue for="1" value="2"/></attvalues></edge></edges></graph></gexf>"""
    network = read(text, outsiders="new")
    assert (network.outsiders, len(network.doubts)) == ((0,), doubts)
