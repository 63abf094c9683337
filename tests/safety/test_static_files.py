import gzip
import re
from concurrent.futures import ThreadPoolExecutor

from mitooshi.server.static_files import _COMPRESSORS, _packed

from tests.safety.calls import call
from tests.support import ROOT

GZIP = {"Accept-Encoding": "gzip, deflate"}


def test_a_script_is_compressed_once_however_many_ask(bare, monkeypatch):
    script = re.search(r'src="(/_dash[^"]*dash_renderer[^"]*)"', bare.http.get("/").text)[1]
    sizes, compress = [], gzip.compress
    monkeypatch.setitem(_COMPRESSORS, "gzip", lambda it: sizes.append(len(it)) or compress(it))
    _packed.cache_clear()

    def fetch(number):
        return bare.http.application.test_client().get(f"{script}?{number}", headers=GZIP).data

    with ThreadPoolExecutor(8) as pool:
        (packed,) = set(pool.map(fetch, range(8)))
    plain = bare.http.get(script).data
    assert (gzip.decompress(packed), sizes) == (plain, [len(plain)])


def test_only_the_current_address_of_a_file_is_kept_for_long(bare):
    current = re.search(r'"(/assets/all\.css\?v=[^"]*)"', bare.http.get("/").text)[1]
    response = bare.http.get(current, headers=GZIP)
    joined = gzip.decompress(response.data)
    places = [joined.index(path.read_bytes()) for path in sorted(ROOT.glob("assets/*.css"))]
    assert places == sorted(places)
    assert (response.cache_control.max_age, response.mimetype) == (31_536_000, "text/css")
    assert "Accept-Encoding" in response.vary
    for other in ("/assets/all.css", "/assets/all.css?v=1"):
        again = bare.http.get(other, headers=GZIP | {"If-None-Match": response.headers["ETag"]})
        assert (again.status_code, again.headers["Cache-Control"]) == (304, "no-cache")


def test_a_result_is_compressed_and_kept_out_of_shared_caches(bare):
    response = bare.http.get("/api/v1/omicron.json", headers=GZIP)
    assert gzip.decompress(response.data) == bare.get("omicron").data
    assert response.cache_control.private


def test_an_update_reads_the_same_however_it_is_compressed(bare):
    sent = {"page": "variant-sir", "search": "mu2=0.4"}

    def reply(accepted):
        return call(bare.http, "update", sent, headers={"Accept-Encoding": accepted})

    plain, packed = reply("identity"), reply("gzip, deflate")
    assert (plain.content_encoding, packed.content_encoding) == (None, "gzip")
    assert gzip.decompress(packed.data) == plain.data
    assert packed.content_length == len(packed.data) < len(plain.data) / 2
    assert "Accept-Encoding" in packed.vary
    assert reply("gzip, deflate, br, zstd").content_encoding == "zstd"


def test_no_style_makes_every_change_restyle_the_whole_page():
    """`body:has(…) … > *` and its like tripled the time in which any chart was drawn."""
    wide = re.compile(r"(?:^|[\s,{}])(?:html|body|:root)[^\s,{]*:has\([^{]*(?::not\(|\*)[^{]*\{")
    assert wide.search("body.a:has(.b) .c > :not(#d) { display: none; }")
    sheets = (ROOT / "assets").glob("*.css")
    assert [it.name for it in sheets if wide.search(it.read_text(encoding="utf-8"))] == []
