import csv
import http.server
import ssl
import threading
import urllib.error
from dataclasses import replace

import pytest

import dwoa
from dwoa import known_benchmarks
from dwoa.catalogue import CATALOGUE, examples, orlib, recognise
from dwoa.cli import main

STAND_IN = b"Some prose.\n instance car1\n 3 2\n 0 4 1 5\n 0 6 1 7\n 0 8 1 9\n"


@pytest.fixture
def stand_in(monkeypatch):
    """Makes car1 a tiny instance of our own, since the real one is not ours to ship."""
    fingerprint = dwoa.Instance([[4, 5], [6, 7], [8, 9]]).fingerprint
    entry = replace(CATALOGUE["car1"], fingerprint=fingerprint)
    monkeypatch.setitem(CATALOGUE, "car1", entry)
    monkeypatch.setitem(known_benchmarks._BY_FINGERPRINT, fingerprint, entry)


@pytest.fixture
def library(monkeypatch):
    """OR-Library on loopback. It serves `body`, or stalls if that is None."""
    done = threading.Event()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests += 1
            if server.body is None:
                done.wait()
                return
            self.send_response(server.status)
            self.end_headers()
            self.wfile.write(server.body)

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.body, server.status, server.requests = STAND_IN, 200, 0
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setenv("DWOA_ORLIB_URL", f"http://127.0.0.1:{server.server_port}/flowshop1.txt")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield server
    done.set()
    server.shutdown()
    server.server_close()


def test_taillards_generator_gives_the_published_first_job():
    for name in ("ta001", "Ta1", " TA01 ", "tai001"):
        instance = dwoa.benchmark(name)
        assert (instance.name, instance.times[0].tolist()) == ("ta001", [54, 79, 16, 66, 58])


@pytest.mark.parametrize("name", ["ta0", "ta121", "rec02", "car9", "", None, "../car1"])
def test_an_unknown_benchmark_gets_the_list_of_names(name):
    with pytest.raises(dwoa.InputError, match="ta001 to ta120"):
        dwoa.benchmark(name)


def test_each_generated_benchmark_is_recognised_but_not_once_changed():
    assert len(CATALOGUE) == 151
    for entry in CATALOGUE.values():
        assert entry.seed is None or recognise(dwoa.benchmark(entry.name)) == entry
    ta001 = dwoa.benchmark("ta001")
    assert recognise(ta001.replace(job_names="abcdefghijklmnopqrst")).optimum == 1486
    assert not recognise(ta001.replace(first=[3]))
    assert not recognise(ta001.replace(times=ta001.times + 1))


def test_all_benchmarks_match_the_published_figures(shared, library):
    library.body = (shared / "samples/02_orlib_flowshop1.txt").read_bytes()
    for row in csv.DictReader((shared / "data/optima.csv").read_text().splitlines()):
        instance = dwoa.benchmark(row["instance"])
        found = (*instance.times.shape, instance.times.sum(), recognise(instance).optimum)
        assert found == tuple(
            int(row[key]) for key in ("jobs", "machines", "sum_of_times", "optimum")
        )
    assert library.requests == 1


def test_a_benchmark_is_downloaded_once_and_again_if_the_copy_is_changed(
    stand_in, library, data_folder
):
    assert dwoa.benchmark("Car1").times.sum() == dwoa.benchmark("car1").times.sum() == 39
    assert library.requests == 1
    copy = data_folder / "benchmarks/car1.json"
    copy.write_text(copy.read_text().replace("9", "2"))
    assert dwoa.benchmark("car1").times.sum() == 39
    assert library.requests == 2


def test_a_download_is_used_even_if_it_cannot_be_kept(stand_in, library, data_folder):
    data_folder.write_text("a file where the folder should be")
    assert dwoa.benchmark("car1").times.sum() == 39


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (STAND_IN.replace(b"9", b"2"), 200, "fingerprint"),
        (b" " * (orlib.MAX_BYTES + 1), 200, "larger"),
        (b"<html>Log in to the Wi-Fi</html>", 200, "web page"),
        (b"", 404, "Not Found"),
        (None, 200, "timed out"),
    ],
    ids=["changed", "huge", "portal", "gone", "stalled"],
)
def test_a_failed_download_says_why_and_what_to_do(
    stand_in, library, monkeypatch, body, status, cause
):
    library.body, library.status = body, status
    if body is None:
        monkeypatch.setattr(orlib, "TIMEOUT_SECONDS", 0.2)
    with pytest.raises(dwoa.InputError, match=f"{cause}.*dwoa instances add"):
        dwoa.benchmark("car1")
    assert not orlib.installed(CATALOGUE["car1"])


def test_a_certificate_error_is_not_called_being_offline(monkeypatch):
    def refuse(*_, **__):
        raise urllib.error.URLError(ssl.SSLCertVerificationError(1, "self-signed certificate"))

    monkeypatch.setattr("urllib.request.urlopen", refuse)
    with pytest.raises(dwoa.InputError, match=r"certificate could not be verified.*self") as caught:
        dwoa.benchmark("car1")
    assert "line" not in str(caught.value)


def test_offline_the_file_can_be_added_by_hand(stand_in, tmp_path, capsys):
    with pytest.raises(dwoa.InputError, match="offline"):
        dwoa.benchmark("car1")
    path = tmp_path / "flowshop1.txt"
    path.write_bytes(STAND_IN.replace(b"9", b"2"))
    assert main(["instances", "add", str(path)]) == 2
    path.write_bytes(STAND_IN)
    assert main(["instances", "add", str(path)]) == 0
    assert "Installed 1 benchmark: car1" in capsys.readouterr().out
    assert dwoa.benchmark("car1").times.sum() == 39


def test_the_examples_are_marked_as_made_up():
    assert next(iter(examples())) == "bakery-two-ovens"
    assert all("made up" in example.name and example.unit for example in examples().values())
