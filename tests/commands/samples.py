"""Models and frames that several test files use."""

from functools import cache

from zhgen import catalog

model = cache(catalog.find_device)

FRAME_88 = bytes.fromhex("55aa 18 50756d70 81 06 0001 0002 0003 0004 0005 0006 1234 ffff beef")
FRAME_1616 = bytes.fromhex("55aa 2a 48616c6c 8002 0101" + "0000" * 15 + "0102 0007")
FRAME_448 = bytes.fromhex(
    "55aa 20 54616e6b 01 08 0000 0000 0000 0009 0000 0000 0400 0800 0c00 0000 0000 0000 0fff"
)


def on(count, *channels):
    """A row of `count` channels of which just these are on."""
    return {channel: channel in channels for channel in range(1, count + 1)}
