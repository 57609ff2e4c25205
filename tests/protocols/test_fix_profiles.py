"""Whatever a profile can put in a message, its dictionary must allow."""

from xml.etree import ElementTree

import pytest

from jpvenue.protocols.fix.profiles import ODX, PLAIN
from tests.support.wire import stock_dictionary


@pytest.mark.parametrize(
    ("profile", "path"),
    [(ODX, ODX.dictionary), (PLAIN, PLAIN.dictionary), (PLAIN, stock_dictionary("FIX42.xml"))],
    ids=["odx", "plain", "stock"],
)
def test_every_tag_and_value_is_in_the_dictionary(profile, path):
    root = ElementTree.parse(path).getroot()
    defined = {field.get("name"): field for field in root.iterfind("fields/field")}
    for report, layout in profile.layouts.items():
        message = root.find(f"messages/message[@msgtype='{report.type}']")
        members = [each for each in message.iter() if each is not message]
        allowed = {
            int(defined[m.get("name")].get("number")): defined[m.get("name")] for m in members
        }
        required = {m.get("name") for m in message if m.get("required") == "Y"}
        assert required <= {allowed[field.tag].get("name") for field in layout.fields}
        for field in layout.fields:
            assert field.name in report.__struct_fields__
            values = {value.get("enum") for value in allowed[field.tag]}
            sent = {word for code in (field.codes or {}).values() if code for word in code.split()}
            assert sent <= values or not values, (report.type, field.tag)
