import subprocess
import sys

import pandas as pd
from playwright.sync_api import expect

from .test_data_panel import csv

THREE = "compare?models=Maxent+moments&models=Gumbel+family&models=Spline"


def test_a_saved_model_gives_the_same_numbers_when_uploaded(new_window):
    window = new_window(THREE)
    assert len({window.plot(f"density_{index}") for index in range(3)}) == 3
    window.click("Downloads")
    window.choose("saved", "Spline")
    window.upload("model.json", window.download("The model as JSON"), "model_file")
    window.click("Questions")
    expect(window.page.locator("th", has_text="Uploaded model")).to_be_attached()
    for _, maxent, _, spline, uploaded, _ in window.table():
        assert uploaded == spline != maxent

    window.upload("model.json", b"{not a model", "model_file")
    expect(window.page.get_by_role("alert")).to_contain_text("damaged")
    expect(window.page.locator("th", has_text="Uploaded model")).to_be_attached()


def test_the_script_reproduces_the_ranking_and_the_report_stands_alone(new_window, tmp_path):
    window = new_window(f"{THREE}&view=Downloads")
    (tmp_path / "it's data.csv").write_bytes(csv(200))
    window.upload("it's data.csv", csv(200))
    expect(window.page.get_by_text("Using it's data.csv")).to_be_visible()
    window.settle()
    for label, name in [
        ("The ranking", "ranking.csv"),
        ("A Python script", "view.py"),
        ("A report in HTML", "report.html"),
    ]:
        (tmp_path / name).write_bytes(window.download(label))

    printed = subprocess.run(
        [sys.executable, "view.py"], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    for row in pd.read_csv(tmp_path / "ranking.csv").itertuples():
        assert f"{row.score:.6f}" in printed.splitlines()[row.Index + 1]
    assert (tmp_path / "copula-comparison.html").exists()

    window.page.set_content((tmp_path / "report.html").read_text())
    expect(window.page.locator(".js-plotly-plot .main-svg .gtitle")).to_have_count(8)


def test_the_test_and_the_bands_run_on_request(new_window):
    window = new_window(
        "compare?view=Diagnostics&models=Joe+family&models=Checkerboard&resamples=19"
    )
    window.page.get_by_role("button", name="Test the Joe").click()
    expect(window.page.get_by_text("family does not fit these data")).to_be_visible()
    window.click("Draw bootstrap bands")
    assert "toself" in window.plot("bands")
