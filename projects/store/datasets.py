"""Reading datasets from a file that may be damaged or hostile: no link is followed, and no claim of size is trusted."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from h5py import h5d, h5l, h5o, h5s, h5t, h5z

LARGEST_STUDY = 16 * 2**30
MOST_EXPANSION = 20  # of all datasets together over the file's size, for a study that another tool has compressed
_KNOWN_FILTERS = {h5z.FILTER_FLETCHER32, h5z.FILTER_DEFLATE, h5z.FILTER_SHUFFLE}  # any other would load a plug-in


class Datasets:
    def __init__(self, file: h5py.File, file_size: int) -> None:
        self.file = file
        self._allowance = min(MOST_EXPANSION * file_size, LARGEST_STUDY)

    def group(self, name: str) -> Any:
        return self.member(self.file.id, name)

    def member(self, group: Any, name: str) -> Any:
        if "/" in name or group.links.get_info(name.encode()).type != h5l.TYPE_HARD:
            raise ValueError(f"'{name}' is a link, and links are not followed")
        return h5o.open(group, name.encode())

    def text(self, group: Any, name: str) -> bytes:
        return bytes(self._read(group, name, h5t.STRING).item())

    def numbers(self, group: Any, name: str) -> Any:
        return self._read(group, name, h5t.FLOAT)

    def _read(self, group: Any, name: str, wanted: int) -> Any:
        dataset = self.member(group, name)
        stored, properties = dataset.get_type(), dataset.get_create_plist()
        if stored.get_class() != wanted or (wanted == h5t.STRING and stored.is_variable_str()):
            raise ValueError(f"'{name}' holds the wrong type of data")
        if properties.get_layout() == h5d.VIRTUAL or properties.get_external_count():
            raise ValueError(f"'{name}' lies in another file, and links are not followed")
        if any(properties.get_filter(k)[0] not in _KNOWN_FILTERS for k in range(properties.get_nfilters())):
            raise ValueError(f"'{name}' is packed in an unknown way")
        shape = dataset.shape
        chunk = properties.get_chunk() if properties.get_layout() == h5d.CHUNKED else shape
        claimed = stored.get_size() * math.prod(map(max, shape, chunk))
        if claimed > self._allowance:
            raise ValueError(f"'{name}' claims to be far larger than the file")
        self._allowance -= claimed
        is_text = wanted == h5t.STRING
        values = np.empty(shape, f"S{stored.get_size()}" if is_text else float)
        dataset.read(h5s.ALL, h5s.ALL, values, stored if is_text else h5t.NATIVE_DOUBLE)
        return values


class _Padded(io.FileIO):
    """A file that goes on in zeros, since HDF5 will not open one that is shorter than it says."""

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return super().seek(LARGEST_STUDY + offset) if whence == io.SEEK_END else super().seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        count = super().readinto(view) or 0
        view[count:] = bytes(len(view) - count)
        return len(view)


@contextmanager
def opened(path: Path, *, padded: bool = False) -> Iterator[Datasets]:
    size = path.stat().st_size
    if padded:
        with _Padded(path) as source, h5py.File(source, "r") as file:
            yield Datasets(file, size)
    else:
        with h5py.File(path, "r", locking=False) as file:  # a study is never written in place
            yield Datasets(file, size)
