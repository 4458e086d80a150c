"""Writes the stills, and the animation of a cycle that grows and is then suppressed."""

import asyncio
import io

import resvg_py
from PIL import Image

from cyclescope_tui import CyclescopeApp
from cyclescope_tui.headless import headless
from cyclescope_tui.host import Launch
from cyclescope_tui.state.tour import Tour
from cyclescope_tui.testing import render
from screenshots.stills import FOLDER, STILLS

_STRIDE = 50


async def suppression() -> list[Image.Image]:
    """The tour's first run, until some strategy falls to a tenth, and then the key h."""
    frames = []
    app = CyclescopeApp(Tour({}).scenarios[0], _launch=Launch(clock=False))
    async with headless(app, (110, 28)) as robot:

        async def film() -> None:
            await robot.advance(_STRIDE)
            png = resvg_py.svg_to_bytes(svg_string=robot.svg)
            frames.append(Image.open(io.BytesIO(bytes(png))).convert("RGB"))

        await robot.press("w", "a")
        while (run := app.playback.live.run) and run.shares.min() > 0.1:
            await film()
        await robot.press("h")
        for _ in range(2000 // _STRIDE):
            await film()
    return frames


def main() -> None:
    for name, options in STILLS.items():
        (FOLDER / name).write_bytes(render(format="svg", **options).encode())
    frames = asyncio.run(suppression())
    palette = frames[-1].quantize(96)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [120] * len(rest) + [2500]
    first.save(
        FOLDER / "suppression.gif", save_all=True, append_images=rest, duration=durations, loop=0
    )


main()
