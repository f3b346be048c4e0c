"""Links hold values and not labels, and those of earlier releases open the same view."""

import json
import re
from urllib.parse import parse_qs

import numpy as np
import pytest

import copula_core as cc
from copula_app.shell import PAGES
from copula_app.ui import links, widgets

from ..support import ROOT
from .support import choose, dataset, figures, go_to, opened, words

RELEASED = json.loads((ROOT / "tests" / "stored" / "links-v1.json").read_text("utf-8"))


@pytest.fixture
def offered(monkeypatch):
    """The options of each control that is drawn, by its key."""
    found = {}

    def spying(draw, place):
        def spy(*arguments, **extra):
            found[arguments[place]] = list(arguments[place + 1])
            return draw(*arguments, **extra)

        return spy

    for name, place in {"choice": 1, "segments": 1, "several": 1, "tabs": 0}.items():
        monkeypatch.setattr(widgets, name, spying(getattr(widgets, name), place))
    return found


@pytest.mark.slow
@pytest.mark.parametrize("view", RELEASED, ids=lambda view: f"{view['page']}?{view['link'][:40]}")
def test_every_released_label_names_its_option(view, offered):
    """The stored labels were recorded from the releases' own pages."""
    opened(view["page"], parse_qs(view["link"]))
    for key, labels in view["controls"].items():
        for label, value in labels.items():
            if label == "Questions":  # it leads to another page, and has its own test
                continue
            data, controls = links.read(view["page"], {key: [label]})
            current = "source" if key == "data" else key
            named = links.options_named((data | controls)[current], offered[current])
            assert [links.spelt(each) for each in named] == [[value]], (key, label)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "link", "shown"),
    [
        (
            "information",
            "example=Penguin+bills&penguins_group=Species&penguins_keep0=Gentoo",
            "123",
        ),
        ("information", "data=Simulate&sim_family=Gumbel&sim_n=40", "40 pairs · Draws from Gumbel"),
        ("information", "example=Waves+at+a+buoy", "77 peaks"),
        ("information", "example=Waves+at+a+buoy&waves_events=Annual+maxima", "10 annual maxima"),
        (
            "risk",
            "view=Margins&copulas=Frank+family&waves_events=Annual+maxima",
            "10 annual maxima",
        ),
        ("risk", "view=Margins&copulas=Frank+family&body_y=Age+(years)", "Age (years)"),
    ],
)
def test_released_links_open_the_same_data_and_are_rewritten(page, link, shown):
    app = opened(page, parse_qs(link))
    again = opened(page, app.query_params)
    assert shown in words(app) + " ".join(each.value for each in app.caption)
    assert dataset(again).whole.digest == dataset(app).whole.digest
    assert figures(again) == figures(app)


@pytest.mark.slow
def test_a_link_to_compares_questions_gets_the_same_probability_on_risk():
    link = "view=Questions&models=Gaussian+family&models=Frank+family&level_x_139_198=180"
    app = opened("compare", parse_qs(link))
    sample = dataset(app).whole
    model = cc.JointModel(cc.fit(sample, "parametric", family="gaussian"))
    both = model.both_exceed(180, np.quantile(sample.y, 0.9, method="nearest"))
    assert app.title[0].value == PAGES["risk"].heading
    assert re.search(rf"Height above 180 cm and Weight above \S+ kg is {both:#.3g}\.", words(app))


@pytest.mark.slow
def test_a_released_link_to_a_total_keeps_its_tail_and_weights():
    link = "view=Total&example=Growth+and+unemployment&okun_transform=Differences"
    app = opened("risk", parse_qs(f"{link}&copulas=Frank+family"))
    assert "The sum is higher with probability 1%" in words(app)


@pytest.mark.parametrize("key", ["events", "month", "gap", "window", "threshold0", "below0"])
def test_the_events_in_a_link_to_risk_are_that_pages_own(key):
    link = {f"waves_{key}": ["1"]}
    assert links.read("risk", link) == ({}, link)


def test_a_current_link_to_vine_is_read_as_it_is():
    link = {"view": ["what-if"], "given0_c42bfc2e": ["40"], "trees": ["1"], "margins": ["auto"]}
    assert links.read("vine", link | {"data.example": ["body"]}) == ({"example": ["body"]}, link)


def test_a_link_holds_values_and_leaves_out_defaults():
    app = choose(choose(opened("families"), "Family", "Ali–Mikhail–Haq"), "Scale", "Normal scores")
    assert app.query_params == {"family": "amh", "scale": "normal"}
    assert choose(app, "Family", "Clayton").query_params == {"scale": "normal"}


def test_a_link_that_the_browser_sends_late_undoes_nothing():
    app = choose(opened("families", {"family": "joe"}), "Family", "Frank")
    assert go_to(app, "families", {"family": "joe"}).query_params == {"family": "frank"}
    assert go_to(app, "families", {"family": "gumbel"}).query_params == {"family": "gumbel"}
