"""Make the manual's pictures from the running product: python -m scripts.pictures."""

import contextlib
import io
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any
from unittest.mock import patch

from PIL import Image
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.browser import Window, launch, serve

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "docs" / "pictures"
_PAGES = {
    "home": "?data.example=penguins",
    "compare": "compare",
    "download": "lessons?margins=exponential&to_ranks=60",
    "change": "change",
    "change-groups": "change?data.example=penguins&column=Species",
    "risk": "risk?period=50",
    "vine": "vine?data.example=body",
    "vine-trees": "vine?view=trees",
}
_FRAMES, _MILLISECONDS = 14, 130


def snapshot(page: Page, width: int) -> Image.Image:
    image = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    return image.resize((width, image.height * width // image.width), Image.Resampling.LANCZOS)


def save(image: Image.Image, name: str) -> None:
    """With a palette, which takes a third of the room."""
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(FOLDER / f"{name}.png", optimize=True)


def animation(window: Window) -> None:
    """Drag the slider of the Families page, and play that there and back."""
    box = window.visit("families").page.locator("#slider-clayton_theta").bounding_box()
    assert box is not None
    window.plot("density_0")
    window.page.wait_for_timeout(3000)  # for the slider's frames
    mouse, frames = window.page.mouse, []
    for step in range(_FRAMES):
        mouse.move(box["x"] + box["width"] * (0.08 + 0.04 * step), box["y"] + box["height"] / 2)
        if not step:
            mouse.down()
        window.page.wait_for_timeout(3000 if not step else 400)
        frames.append(snapshot(window.page, 800))
    mouse.up()
    palette = frames[_FRAMES // 2].quantize(64, Image.Quantize.FASTOCTREE)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
    first.save(
        FOLDER / "slider.gif",
        save_all=True,
        append_images=[*rest, *rest[-2::-2]],
        duration=_MILLISECONDS,
        loop=0,
    )


def shown_figures(text: str) -> list[Any]:
    """The figures that a page's Python examples show."""
    code = "\n".join(re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE))
    if ".show()" not in code:
        return []
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(ROOT / "assets", "assets")
        with patch("plotly.io.show") as show:
            exec(code, {})
    return [call.args[0] for call in show.call_args_list]


def figures(browser: Browser) -> None:
    page = browser.new_page(viewport={"width": 560, "height": 500})
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for number, figure in enumerate(shown_figures(path.read_text("utf-8")), 1):
            page.set_content(figure.update_layout(width=540, height=480).to_html())
            page.locator(".main-svg").first.wait_for()
            save(snapshot(page, 560), f"{path.stem.lower()}-{number}")


def main() -> None:
    with sync_playwright() as playwright, serve() as server:
        browser = launch(playwright)
        figures(browser)
        for name, path in _PAGES.items():
            window = Window(browser, server).visit(path)
            window.page.locator(".js-plotly-plot .modebar").first.wait_for(state="attached")
            if name == "download":
                window.click("Download")
            window.page.wait_for_timeout(3000)
            save(snapshot(window.page, 1366), name)
            window.page.context.close()
        animation(Window(browser, server))


if __name__ == "__main__":
    main()
