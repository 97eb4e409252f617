import random

import h5py
import numpy as np
import pytest

from projects.store import DamagedStudy, format, load_study, reading, save_study
from solvers.errors import InputError


@pytest.fixture
def path(study, tmp_path):
    save_study(study, tmp_path / "study.h5")
    return tmp_path / "study.h5"


def test_a_study_comes_back_whole(study, path, everything):
    assert everything(load_study(path).study) == everything(study)


def test_every_dataset_has_a_checksum_and_each_model_is_stored_once(path):
    with h5py.File(path) as file:
        found = []
        file.visititems(lambda name, item: found.append(item) if isinstance(item, h5py.Dataset) else None)
        assert len(found) == 1 + 1 + 6 + 5 and all(item.fletcher32 for item in found)
        assert len(file["definitions"]) == 1
        assert file["runs/000001/history"].attrs["columns"] == b"evaluations, objective, x"
        assert "تیر 梁 a/b" in file["contents"][0].decode()


def test_a_changed_byte_is_refused_or_harmless(study, path, everything):
    clean, chance, refused = path.read_bytes(), random.Random(1), 0
    for _ in range(150):
        damaged = bytearray(clean)
        damaged[chance.randrange(len(clean))] ^= 1 << chance.randrange(8)
        path.write_bytes(damaged)
        try:
            assert everything(load_study(path).study) == everything(study)
        except InputError:
            refused += 1
        assert path.read_bytes() == damaged
    assert refused > 75


def test_damage_to_one_run_spares_the_others(study, path):
    first, *others = study.runs
    path.write_bytes(path.read_bytes().replace(first.encode(), b"0" * 32))
    with pytest.raises(DamagedStudy, match=r"run 1 cannot be read.*1 model and 5 runs") as caught:
        load_study(path)
    assert list(caught.value.salvaged.runs) == others


@pytest.mark.parametrize("share", [0.001, 0.05, 0.3, 0.6, 0.99])
def test_a_truncated_study_offers_its_first_part(study, path, share):
    content = path.read_bytes()
    path.write_bytes(content[: int(share * len(content))])
    with pytest.raises(DamagedStudy) as caught:
        load_study(path)
    if share > 0.5:
        assert caught.value.salvaged.models["m"] == study.models["m"] and caught.value.salvaged.runs


def test_foreign_and_newer_files_are_named(path, tmp_path):
    (tmp_path / "text.h5").write_text("hello")
    h5py.File(tmp_path / "other.h5", "w").close()
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    for name, cause in [("text", "not an HDF5"), ("other", "not a Kingpost"), ("study", "newer"), ("none", "no such")]:
        with pytest.raises(InputError, match=cause):
            load_study(tmp_path / f"{name}.h5")


@pytest.mark.parametrize("trap", ["link", "external", "virtual", "huge"])
def test_other_files_and_huge_claims_are_not_read(path, tmp_path, trap):
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["table"] = np.ones((4, 3))
    with h5py.File(path, "r+") as file:
        run = file["runs/000001"]
        del run["history"]
        if trap == "link":
            run["history"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "table")
        elif trap == "external":
            run.create_dataset("history", (4, 3), float, external=[(str(tmp_path / "other.h5"), 0, 96)])
        elif trap == "virtual":
            layout = h5py.VirtualLayout((4, 3), float)
            layout[:] = h5py.VirtualSource(str(tmp_path / "other.h5"), "table", (4, 3))
            run.create_virtual_dataset("history", layout)
        else:
            run.create_dataset("history", (10**12, 3), float, chunks=(10, 3))
    with pytest.raises(DamagedStudy, match="far larger" if trap == "huge" else "not followed") as caught:
        load_study(path)
    assert [len(run.history) for run in caught.value.salvaged.runs.values()] == [0, 50, 50, 50, 50, 0]


def test_an_older_format_goes_through_its_migration(path, monkeypatch):
    monkeypatch.setattr(format, "FORMAT_VERSION", 2)
    monkeypatch.setattr(reading, "FORMAT_VERSION", 2)
    monkeypatch.setitem(format.MIGRATIONS, 1, lambda part, data: data | {"note": "moved"} if part == "record" else data)
    assert {run.note for run in load_study(path).study.runs.values()} == {"moved"}
