import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import pcst
from pcst import InputError
from pcst.formats.images.reading import read_mask, read_picture
from pcst.formats.text.sources import Source

LINE = np.zeros((24, 40), bool)
LINE[6, 4:30] = LINE[6:20, 29] = True
GREY = np.where(LINE, 230, 20).astype(np.uint8)


def saved(image, kind, **settings):
    file = io.BytesIO()
    np.save(file, image) if kind == "npy" else image.save(file, kind, **settings)
    return Source(f"line.{kind}", file.getvalue())


def png(width, height, depth, colour_type, rows):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = struct.pack(">IIBBBBB", width, height, depth, colour_type, 0, 0, 0)
    body = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
    return Source("made.png", b"\x89PNG\r\n\x1a\n" + body)


def on_nothing(colour):
    return Image.fromarray(
        np.dstack([np.full_like(GREY, colour)] * 3 + [LINE.astype(np.uint8) * 255])
    )


FILES = {
    **{kind: saved(Image.fromarray(GREY), kind) for kind in ("png", "tiff", "bmp", "gif")},
    "jpeg": saved(Image.fromarray(GREY), "jpeg", quality=95),
    "webp": saved(Image.fromarray(GREY), "webp", lossless=True),
    "one bit": saved(Image.fromarray(LINE), "png"),
    "palette": saved(Image.fromarray(GREY).convert("RGB").quantize(4), "png"),
    "cmyk": saved(Image.fromarray(GREY).convert("CMYK"), "tiff"),
    "black on nothing": saved(on_nothing(0), "png"),
    "white on nothing": saved(on_nothing(255), "png"),
    "16-bit": saved(Image.fromarray(GREY.astype(np.uint16) + 40_000), "png"),
    "16-bit colour": png(
        40,
        24,
        16,
        2,
        b"".join(b"\0" + (row.repeat(3).astype(int) + 512).astype(">u2").tobytes() for row in GREY),
    ),
    "float": saved(Image.fromarray(GREY.astype(np.float32) * 1e-9 - 1e-6), "tiff"),
    "npy": saved(np.asfortranarray(GREY * -1e30), "npy"),
    "npy with gaps": saved(np.where(np.eye(24, 40, -20), np.nan, GREY), "npy"),
    "npy of booleans": saved(LINE, "npy"),
}


@pytest.mark.parametrize("kind", FILES)
def test_every_kind_of_file_gives_the_line(kind):
    support = pcst.find_support(read_picture(FILES[kind]), int(LINE.sum()))
    assert np.array_equal(support.mask, LINE)


def test_exif_rotation_is_applied():
    exif = Image.Exif()
    exif[0x0112] = 6
    file = saved(Image.fromarray(np.rot90(GREY)), "png", exif=exif)
    assert np.array_equal(read_picture(file).values, GREY)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (Source("cut.png", FILES["png"].data[:70]), "cut.png: the image is damaged or cut short"),
        (Source("cut.npy", FILES["npy"].data[:400]), "cut short"),
        (Source("note.txt", b"hello"), "not a readable PNG"),
        (png(12_000, 12_000, 8, 0, b""), "too large: 12,000 × 12,000"),
        (png(10**6, 10**6, 8, 0, b""), "too large"),
        (saved(np.array([[None]]), "npy"), "real numbers"),
        (saved(np.zeros(5), "npy"), "not the shape"),
        (saved(np.full((3, 3), np.nan), "npy"), "every pixel is NaN"),
    ],
)
def test_bad_files_name_the_cause(file, message):
    with pytest.raises(InputError, match=message):
        read_picture(file)


@pytest.mark.filterwarnings("ignore")
@given(
    st.sampled_from(sorted(FILES)),
    st.lists(st.tuples(st.integers(0, 200), st.integers(0, 255)), max_size=4),
    st.integers(1, 9000),
)
def test_damage_gives_a_picture_or_our_error(kind, changes, length):
    data = bytearray(FILES[kind].data)
    for place, byte in changes:
        data[place % len(data)] = byte
    try:
        assert read_picture(Source("damaged", bytes(data[:length]))).values.size > 0
    except InputError as error:
        assert error.file == "damaged"


def test_masks_may_be_of_either_polarity_but_not_of_another_size():
    assert np.array_equal(read_mask(saved(Image.fromarray(~LINE), "png"), LINE.shape), LINE)
    with pytest.raises(InputError, match="the mask is 40 × 24, but the image is 9 × 8"):
        read_mask(FILES["png"], (8, 9))
