"""Turn folders of images into an npz file of network features, which sdlab reads.

    pip install timm
    python scripts/image_features.py train/ --test test/ --output features.npz

Each folder holds one subfolder of images for each class. An image is resized to 224 × 224,
normalised as the network expects, and passed through it without its last layer.
"""

import argparse
import sys
from pathlib import Path
from typing import Any

import numpy as np

SIDE, BATCH = 224, 32
SUFFIXES = {".bmp", ".gif", ".jpeg", ".jpg", ".png", ".ppm", ".tif", ".tiff", ".webp"}


def labelled_images(folder: Path) -> tuple[list[Path], list[str]]:
    """The images in order of their paths, and the name of each one's class."""
    found = sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    shown = [path for path in found if not any(part.startswith(".") for part in path.parts)]
    images = [path for path in shown if len(path.parts) > 1 and path.suffix.lower() in SUFFIXES]
    if not images:
        sys.exit(f"No images in {folder}. It needs a subfolder of images for each class.")
    if len(images) < len(shown):
        print(f"{folder}: left out {len(shown) - len(images)} other file(s).", file=sys.stderr)
    return [folder / path for path in images], [path.parts[0] for path in images]


def pixels(path: Path) -> np.ndarray:
    """Shape (SIDE, SIDE, 3), from 0 to 1."""
    from PIL import Image, ImageOps

    try:
        with Image.open(path) as image:
            upright = ImageOps.exif_transpose(image)
            if upright.mode.startswith("I;16"):  # converting would clip it to white
                upright = Image.fromarray((np.asarray(upright) >> 8).astype(np.uint8))
            resized = upright.convert("RGB").resize((SIDE, SIDE), Image.Resampling.BILINEAR)
    except OSError as error:
        sys.exit(f"Cannot read {path}: {error}. Mend or remove it.")
    return np.asarray(resized, dtype=np.float32) / 255


def features(network: Any, paths: list[Path]) -> np.ndarray:
    import torch

    mean, deviation = (np.float32(network.pretrained_cfg[name]) for name in ("mean", "std"))
    parts = []
    for start in range(0, len(paths), BATCH):
        batch = (np.stack([pixels(p) for p in paths[start : start + BATCH]]) - mean) / deviation
        with torch.inference_mode():
            parts.append(network(torch.from_numpy(batch).permute(0, 3, 1, 2)).numpy())
        print(f"\r{start + len(batch):,} of {len(paths):,} images", end="", file=sys.stderr)
    print(file=sys.stderr)
    return np.concatenate(parts)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="the training images")
    parser.add_argument("--test", type=Path, help="test images, with the same subfolders")
    parser.add_argument("--output", type=Path, default=Path("features.npz"), help="a new file")
    parser.add_argument("--model", default="timm/resnet18.a1_in1k", help="default: %(default)s")
    asked = parser.parse_args()
    if asked.output.exists() or not asked.output.parent.is_dir():
        sys.exit(f"Cannot create {asked.output}. Name a new file in an existing folder (--output).")
    folders = {"_train": asked.folder, "_test": asked.test} if asked.test else {"": asked.folder}
    images = {part: labelled_images(folder) for part, folder in folders.items()}
    try:
        import timm
    except ImportError:
        sys.exit("This script needs timm, which sdlab does not install: pip install timm")
    try:
        name = asked.model.removeprefix("timm/")
        network = timm.create_model(name, pretrained=True, num_classes=0).eval()
    except (OSError, RuntimeError) as error:
        sys.exit(f"Cannot load {asked.model}: {error}. Check its name (--model) and the network.")

    arrays: dict[str, Any] = {}
    for part, (paths, classes) in images.items():
        arrays |= {f"X{part}": features(network, paths), f"y{part}": np.array(classes)}
    with asked.output.open("xb") as file:
        np.savez_compressed(file, **arrays)
    print(f"Wrote {asked.output}: {', '.join(f'{key} {a.shape}' for key, a in arrays.items())}")


if __name__ == "__main__":
    main()
