"""Writes the pictures that are named, or all of them."""

import io
import sys

import resvg_py
from PIL import Image

from screenshots.scripts import ANIMATIONS, FOLDER, STILLS, frames, still


def write_animation(name: str) -> None:
    images = [
        Image.open(io.BytesIO(bytes(resvg_py.svg_to_bytes(svg_string=svg)))).convert("RGB")
        for svg in frames(ANIMATIONS[name])
    ]
    palette = images[len(images) // 2].quantize(128, Image.Quantize.MAXCOVERAGE)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    durations = [110] * len(rest) + [2500]
    first.save(FOLDER / name, save_all=True, append_images=rest, duration=durations, loop=0)


for name in sys.argv[1:] or [*STILLS, *ANIMATIONS]:
    if name in STILLS:
        (FOLDER / name).write_bytes(still(name).encode())
    else:
        write_animation(name)
