"""Uploads that the server keeps for a reload."""

from pcst.formats.text.sources import Source
from pcst.ui.sources.kept import MOST_HOURS, Store, new_key


def files(size):
    return (Source("a.csv", b"x" * size),)


def test_the_uploads_that_were_used_longest_ago_make_room():
    store = Store(most_bytes=250_000)
    for key in "aba":
        assert store.keep(key, files(100_000))
    store.keep("c", files(100_000))
    assert [key for key in "abc" if store.find(key)] == ["a", "c"]
    assert not store.keep("d", files(250_001))
    assert [key for key in "abcd" if store.find(key)] == ["a", "c"]


def test_tiny_uploads_are_bounded_in_number():
    store = Store(most_bytes=250_000)
    keys = [new_key() for _ in range(100)]
    for key in keys:
        store.keep(key, files(1))
    assert [key for key in keys if store.find(key)] == keys[-5:]
    assert len(set(keys)) == 100 and min(map(len, keys)) >= 22


def test_an_upload_goes_some_hours_after_its_last_use():
    now = [0.0]
    store = Store(clock=lambda: now[0])
    store.keep("a", files(1))
    store.keep("b", files(1))
    now[0] = 3600 * (MOST_HOURS - 1)
    store.keep("a", files(1))
    now[0] = 3600 * (MOST_HOURS + 1)
    assert (store.find("a"), store.find("b"), store.find(__file__)) == (files(1), (), ())
