import gzip
import lzma

import pytest

from blockseg import textfile
from blockseg.errors import InputError
from blockseg.textfile import read_lines

TEXT = "café “ok”\r\n\na\x0cb\rlast"


@pytest.mark.parametrize("size", [1, 3, 1000])
@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (TEXT.encode(), None),
        (TEXT.encode("utf-8-sig"), "windows-1252"),
        (TEXT.encode("utf-16"), None),
        (TEXT.encode("utf-16-be"), None),
        (TEXT.encode("utf-16-le"), "utf-16"),
        (TEXT.encode("utf-32"), None),
        (TEXT.encode("windows-1252"), "windows-1252"),
        (gzip.compress(TEXT.encode("utf-16"), mtime=0), None),
    ],
    ids=range(8),
)
def test_every_encoding_gives_the_same_lines(tmp_path, monkeypatch, size, content, encoding):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", size)
    (tmp_path / "a").write_bytes(content)
    assert list(read_lines(tmp_path / "a", encoding)) == ["café “ok”", "", "a\x0cb", "last"]


def test_a_named_encoding_does_not_garble_utf8(tmp_path):
    (tmp_path / "a").write_bytes("café".encode())
    assert list(read_lines(tmp_path / "a", "windows-1252")) == ["café"]


@pytest.mark.parametrize(
    ("content", "encoding", "message"),
    [
        (b"ok\n" * 20000 + b"caf\xe9\n", None, "line 20001: byte 0xE9 .* --encoding windows-1252"),
        (b"ok\ncaf\xc3", None, "line 2"),
        (b"ok", "base64", "unknown encoding"),
        (bytes(range(256)), None, "binary"),
        (bytes(100), "latin-1", "binary"),
        (b"%PDF-1.7\n", None, "binary"),
        (gzip.compress(b"ok\n" * 100)[:-10], None, "cut short"),
        (b"ok\n" + b"a" * (textfile.MAX_LINE_LENGTH + 1), None, "line 2: over 20,000,000 characters"),
    ],
    ids=range(8),
)
def test_refusals_name_the_cause(tmp_path, content, encoding, message):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match=message):
        list(read_lines(tmp_path / "a", encoding))


@pytest.mark.parametrize(("name", "message"), [("missing", "no such file"), (".", "is a directory")])
def test_what_is_not_a_file(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        list(read_lines(tmp_path / name))


def test_xz_is_unpacked_and_its_damage_is_named(tmp_path):
    path, packed = tmp_path / "text.xz", lzma.compress("één\ntwee\n".encode())
    path.write_bytes(packed)
    assert list(read_lines(path)) == ["één", "twee"]
    path.write_bytes(packed[:-20])
    with pytest.raises(InputError, match="xz data is damaged"):
        list(read_lines(path))


@pytest.mark.parametrize("size", [1, 1000])
@pytest.mark.parametrize(
    ("text", "lang", "code_page"),
    [
        ("ok\nhe said “it’s naïve” – £5 at 20°C…", "en", "windows-1252"),
        ("a résumé isn’t it", "en", "mac-roman"),
        ("schöne Grüße für Jürgen", "de", "cp850"),
        ("GRÜSSE, Äpfel, groß", "de", "windows-1252"),
        ("¿Qué tal? ¡Él es el 1º!", "es", "windows-1252"),
        ("šećer i žlica", "hr", "windows-1250"),
        ("šećer i žlica", "hr", "iso-8859-2"),
        ("zażółć gęślą jaźń", "pl", "iso-8859-2"),
        ("düşüğü ılık İzmir", "tr", "windows-1254"),
        ("Привет, как дела", "ru", "koi8-r"),
        ("Привет, как дела", "sr", "windows-1251"),
    ],
)
def test_the_language_tells_the_code_page(tmp_path, monkeypatch, caplog, size, text, lang, code_page):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", size)
    (tmp_path / "a").write_bytes(text.encode(code_page))
    assert "\n".join(read_lines(tmp_path / "a", lang=lang)) == text
    assert f"read as {code_page}" in caplog.text


@pytest.mark.parametrize(
    ("content", "lang", "message"),
    [
        ("Привет, как дела".encode("windows-1251"), "en", "'en' does not make the code page clear; .* --encoding"),
        ("był właśnie mąż".encode("windows-1250"), "en", "does not make the code page clear"),
        ("今日は良い天気です".encode("shift-jis"), "en", "does not make the code page clear"),
        ("ok 掣棱亥枷".encode("gbk"), "en", "does not make the code page clear"),
        ("café".encode("windows-1252"), "und", "does not make the code page clear"),
        ("café\n".encode() + b"caf\xe9\n", "en", "line 2: the file mixes UTF-8"),
        (b"caf\xe9\n" + "café\n".encode(), "en", "the file mixes UTF-8"),
        (b"caf\xe9\n" * 99_999 + "café\n".encode(), "en", "line 100000: the file mixes UTF-8"),
    ],
    ids=range(8),
)
def test_a_code_page_in_doubt_is_refused(tmp_path, content, lang, message):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match=message):
        list(read_lines(tmp_path / "a", lang=lang))
