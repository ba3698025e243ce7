import io
import struct
import zlib

import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageFilter, ImageOps, features

import pcst
from pcst import InputError
from pcst.formats.images.masks import read_marks, read_truth
from pcst.formats.images.reading import read_picture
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


def tiff(values, **settings):
    file = io.BytesIO()
    tifffile.imwrite(file, values, **settings)
    return Source("line.tif", file.getvalue())


def turned(values, orientation, kind="png"):
    exif = Image.Exif()
    exif[0x0112] = orientation
    return saved(Image.fromarray(values), kind, exif=exif)


def on_nothing(colour):
    return Image.fromarray(
        np.dstack([np.full_like(GREY, colour)] * 3 + [LINE.astype(np.uint8) * 255])
    )


FILES = {
    **{kind: saved(Image.fromarray(GREY), kind) for kind in ("png", "tiff", "bmp", "gif")},
    "pgm": saved(Image.fromarray(GREY), "ppm"),
    "ppm": saved(Image.fromarray(GREY).convert("RGB"), "ppm"),
    "16-bit pgm": saved(Image.fromarray(GREY.astype(np.uint16) + 40_000), "ppm"),
    **({"jp2": saved(Image.fromarray(GREY), "jpeg2000")} if features.check("jpg_2000") else {}),
    **(
        {"avif": saved(Image.fromarray(GREY), "avif")} if "avif" in features.get_supported() else {}
    ),
    **{
        f"tiff, {how}": saved(Image.fromarray(GREY).convert(mode), "tiff", compression=how)
        for mode, how in (("RGB", "jpeg"), ("P", "packbits"), ("RGBA", "tiff_lzw"))
    },
    "fax": saved(Image.fromarray(LINE), "tiff", compression="group4"),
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


@pytest.mark.parametrize("kind", ["png", "tiff"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_rotation_is_applied(orientation, kind):
    expected = ImageOps.exif_transpose(Image.open(io.BytesIO(turned(GREY, orientation).data)))
    assert np.array_equal(read_picture(turned(GREY, orientation, kind)).values, expected)


@pytest.mark.parametrize("compression", [None, "zlib", "lzw"])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "f2", "f4", "f8"])
def test_a_tiff_gives_its_own_numbers(dtype, order, compression):
    colours = np.random.default_rng(0).uniform(-1, 1, (24, 40, 3))
    if dtype[0] != "f":
        colours = (abs(colours) if dtype[0] == "u" else colours) * np.iinfo(dtype).max
    colours, how = colours.astype(dtype), {"byteorder": order, "compression": compression}
    planes = tiff(np.moveaxis(colours, 2, 0), photometric="rgb", planarconfig="separate", **how)
    assert np.array_equal(read_picture(planes).values, colours)
    assert np.array_equal(read_picture(tiff(colours, photometric="rgb", **how)).values, colours)
    assert np.array_equal(read_picture(tiff(colours[..., 0], **how)).values, colours[..., 0])


def test_white_is_zero():
    assert np.array_equal(read_picture(tiff(~GREY, photometric="miniswhite")).values, GREY)


STACK = np.random.default_rng(1).integers(0, 255, (5, 24, 40), np.uint8)
FRAMES = [Image.fromarray(each) for each in STACK]


@pytest.mark.parametrize(
    "file",
    [
        tiff(STACK, photometric="minisblack"),
        tiff(STACK, imagej=True, metadata={"axes": "ZYX"}),
        saved(STACK, "npy"),
        saved(FRAMES[0], "png", save_all=True, append_images=FRAMES[1:]),
    ],
    ids=["tiff", "imagej", "npy", "png"],
)
def test_a_stack_offers_frames_and_projections(file):
    first = read_picture(file)
    assert np.array_equal(first.values, STACK[0])
    assert "5 frames" in first.notes[0] and "the frame can be 1 to 5" in first.notes[0]
    for frame, expected in ((3, STACK[2]), ("max", STACK.max(0)), ("min", STACK.min(0))):
        assert np.array_equal(read_picture(file, frame).values, expected)
    with pytest.raises(InputError, match="frame must be 1 to 5"):
        read_picture(file, 6)


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (STACK[:1], STACK[0]),
        (STACK[:3], np.dstack(STACK[:3])),
        (STACK[None, :3], np.dstack(STACK[:3])),
        (np.dstack(STACK[:3])[None], np.dstack(STACK[:3])),
        (STACK[None, 0, :, :, None], STACK[0]),
        (STACK[:2], STACK[:2].mean(0)),
        (np.dstack(STACK[:2]), STACK[:2].mean(0)),
    ],
)
def test_the_axes_of_an_array(array, expected):
    assert np.array_equal(read_picture(saved(array, "npy")).values, expected)


def test_grey_with_alpha_is_still_that_in_a_png():
    ink = Image.fromarray(np.dstack([np.zeros_like(GREY), LINE * np.uint8(255)]))
    assert np.array_equal(read_picture(saved(ink, "png")).values, ~LINE * 255)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (Source("cut.png", FILES["png"].data[:70]), "cut.png: the image is damaged or cut short"),
        (Source("cut.npy", FILES["npy"].data[:400]), "cut short"),
        (Source("cut.tif", tiff(STACK[0] * 1.0).data[:-900]), "cut short"),
        (Source("a.heic", b"\0\0\0\x18ftypheic\0\0\0\0mif1heic"), "HEIC.*export it as JPEG"),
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


PICTURE = read_picture(FILES["png"])
LABELS = (LINE * np.where(np.arange(40) < 15, 1, 200)).astype(np.uint8)
SOFT = Image.fromarray(LINE * np.uint8(255)).filter(ImageFilter.GaussianBlur(0.4))


@pytest.mark.parametrize(
    ("mask", "note"),
    [
        (saved(Image.fromarray(LABELS), "png"), None),
        (saved(LABELS.astype(int) * 9, "npy"), None),
        (
            saved(
                Image.fromarray(np.dstack([LABELS == 1, LABELS > 1, LINE & False]) * np.uint8(99)),
                "png",
            ),
            None,
        ),
        (saved(SOFT, "png"), None),
        (saved(Image.fromarray(LINE * np.uint8(255)), "jpeg", quality=90), None),
        (saved(Image.fromarray(~LINE), "png"), "dark pixels"),
        (
            saved(np.pad(LINE[1:-1, 1:-1].astype(np.uint8), 1, constant_values=255), "npy"),
            "are 255",
        ),
    ],
    ids=["labels", "large labels", "colours", "soft", "jpeg", "inverted", "border"],
)
def test_true_masks(mask, note):
    pixels, notes = read_truth(mask, PICTURE)
    assert np.array_equal(pixels, LINE)
    assert [note in each for each in notes] == [True] * bool(note)


def test_masks_that_cannot_be_right_are_refused():
    with pytest.raises(InputError, match="the mask is 9 × 8, but the image is 40 × 24"):
        read_truth(saved(GREY[:8, :9], "npy"), PICTURE)
    with pytest.raises(InputError, match="the mask is empty"):
        read_truth(saved(GREY * 0, "npy"), PICTURE)


def test_an_unturned_mask_for_a_turned_photo():
    mask = saved(Image.fromarray(LINE), "png")
    pixels, notes = read_truth(mask, read_picture(turned(GREY, 6)))
    assert np.array_equal(pixels, np.rot90(LINE, -1)) and "turned alike" in notes[0]
    assert "EXIF" in read_truth(mask, read_picture(turned(GREY, 3))).notes[0]


def test_a_large_region_is_not_inverted():
    assert np.array_equal(read_marks(saved(Image.fromarray(~LINE), "png"), PICTURE).pixels, ~LINE)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_plain_pgm_file_is_read_in_any_encoding_of_text(encoding):
    text = "P2\r\n# made by a script\r\n3 2\r\n255\r\n0 10 20\r\n30 40 255\r\n"
    picture = read_picture(Source("plain.pgm", text.encode(encoding)))
    assert picture.values.tolist() == [[0, 10, 20], [30, 40, 255]]
