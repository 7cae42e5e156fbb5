import pytest

from popper_model.dashboard.serving.server import is_our_page


@pytest.mark.parametrize(
    ("origin", "headers", "is_private", "expected"),
    [
        ("http://localhost:8765", {"host": "localhost:8765"}, True, True),
        ("http://localhost:9999", {"host": "localhost:8765"}, True, False),
        ("null", {"host": "localhost:8765"}, True, False),
        ("http://other.example:8765", {"host": "other.example:8765"}, True, False),
        ("http://teacher-pc:8765", {"host": "teacher-pc:8765"}, False, True),
        ("https://hub.example", {"host": "hub.example:443"}, False, True),
        ("https://hub.example", {"host": "[::1]:1", "x-forwarded-host": "hub.example"}, True, True),
        (
            "https://other.example",
            {"host": "[::1]:1", "x-forwarded-host": "hub.example"},
            True,
            False,
        ),
        ("https://named.example", {"host": "127.0.0.1:8765"}, True, True),
    ],
)
def test_which_origins_are_ours(origin, headers, is_private, expected):
    allowed = ["https://named.example/"]
    assert is_our_page(headers | {"origin": origin}, allowed, is_private) is expected
