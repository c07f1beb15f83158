import httpx

from tests.processes import Serving


def test_the_demo_starts_with_history_and_holds_its_folder(tmp_path, command):
    with Serving("demo", "--no-browser", "--data", tmp_path / "demo") as demo:
        page = httpx.get(demo.address, follow_redirects=True, trust_env=False)
        assert "模拟数据" in page.text
        assert '"units": 63' in command("report", "--data", tmp_path / "demo", "--json").stdout
        assert command("backup", "--data", tmp_path / "demo", "--out", tmp_path / "b.zip").exit_code == 0
        for words in (["serve", "--port", "0"], ["restore", tmp_path / "b.zip"]):
            assert "Another station process" in command(*words, "--data", tmp_path / "demo").stderr


def test_an_empty_folder_is_served_with_its_first_run_page_and_stops_when_told(tmp_path, command):
    (tmp_path / "a").mkdir()
    command("init", "--data", tmp_path / "b")
    with Serving("serve", "--data", tmp_path / "a") as station:
        assert httpx.get(station.address, follow_redirects=True, trust_env=False).url.path == "/first-run"
        taken = command("serve", "--data", tmp_path / "b", "--port", station.address.rpartition(":")[2])
        assert (taken.exit_code, "Choose another --port" in taken.stderr) == (1, True)
        station.process.terminate()
        station.process.wait(30)
    assert "Starting `station serve`" in (tmp_path / "a/logs/station.log").read_text(encoding="utf-8")
