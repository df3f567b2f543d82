"""flaredisk.load, checked against the figures that the program reports."""

import astropy.units
import h5py
import numpy as np
import pytest

import flaredisk

DAY = 86400.0


@pytest.mark.parametrize("name", ["heated", "free", "structure"])
def test_arrays_and_coordinates_give_the_programs_own_figures(results, name):
    disk = flaredisk.load(results(name))
    heights = np.outer(disk.r, np.diff(np.tan(disk["theta_edges"])))
    sigma = np.sum(disk["density"] * heights, axis=1)
    np.testing.assert_allclose(sigma, disk["surface_density"], rtol=1e-12)
    assert np.sum(sigma * np.pi * np.diff(disk["r_edges"] ** 2)) == pytest.approx(disk.summary["disk_mass"], rel=1e-12)
    assert np.max(disk.midplane("temperature")) == pytest.approx(disk.summary["max_midplane_temperature"], rel=1e-12)
    assert disk.equatorial_radius == disk.summary["equatorial_radius"]
    assert disk.converged


def test_heights_are_those_of_an_isothermal_column(results):
    disk = flaredisk.load(results("steady"))
    gravity = 14.5 * 1.3271244e20 * (1 / np.hypot(disk.r[5], disk.z[5]))
    log_density = gravity / (1.380649e-23 * 18000 / (0.62 * 1.66053906660e-27))
    centre = slice(10, 22)
    assert np.ptp(log_density[centre]) > 1
    assert np.ptp((np.log(disk["density"][5]) - log_density)[centre]) < 0.02 * np.ptp(log_density[centre])


def test_units_are_astropys_and_fit_together(results):
    disk = flaredisk.load(results("heated"))
    arrays = disk.grid | disk.fields | disk.profiles | disk.history
    unit = {name: astropy.units.Unit(array.units) for name, array in arrays.items()}
    assert unit["density"] * unit["r"] == unit["surface_density"]
    assert unit["opacity"] * unit["surface_density"] == unit["tau_ray"]
    assert unit["disk_mass"] / unit["time"] == unit["inner_mass_flux"] == unit["mass_flux"]
    assert unit["disk_angular_momentum"] / unit["time"] == unit["angular_momentum_flux"]


def test_arithmetic_gives_plain_arrays_and_leaves_the_result_alone(results):
    disk = flaredisk.load(results("heated"))
    scaled = disk.r / disk.equatorial_radius
    assert type(scaled) is np.ndarray
    assert 1 < scaled[0] < scaled[-1] < 12
    radius = disk.r
    with pytest.raises(TypeError):
        radius /= 2


def test_snapshots_and_history_cover_the_run(results):
    disk = flaredisk.load(results("heated"))
    assert [snapshot.time for snapshot in disk.snapshots] == [0, DAY, 2 * DAY, 3 * DAY]
    assert [snapshot.time for snapshot in disk.snapshots[1::2]] == [DAY, 3 * DAY]
    assert disk.history["time"][-1] == disk.time == 3 * DAY
    assert disk.history["disk_mass"][-1] == disk.summary["disk_mass"]
    assert disk.model["grid"]["n_r"] == 40


def test_within_keeps_the_rings_that_cover_the_radius(results):
    inner = flaredisk.load(results("heated")).within(3)
    assert inner.r[-2] < 3 * inner.equatorial_radius <= inner.r[-1]
    assert inner["density"].shape == (len(inner["r_edges"]) - 1, 32)
    assert inner["nodes"].shape == (len(inner["r_edges"]), 33, 2)


def test_an_absent_field_is_named_beside_those_present(results):
    disk = flaredisk.load(results("steady"))
    assert "irradiation" not in disk
    assert disk.history == {}
    with pytest.raises(flaredisk.ResultError, match=r"has no v_r; it has .*density"):
        disk["v_r"]


def test_an_unfinished_run_gives_its_latest_state(folder):
    (folder / "final.h5").unlink()
    assert flaredisk.load(folder).path.name == "checkpoint.h5"
    (folder / "checkpoint.h5").unlink()
    assert flaredisk.load(folder).path.name == "snapshot_00003.h5"


def test_a_history_row_still_being_written_is_left_out(folder):
    rows = len(flaredisk.load(folder).history["time"])
    with (folder / "history.csv").open("a") as history:
        history.write("300000,12,4.")
    assert len(flaredisk.load(folder).history["time"]) == rows


@pytest.mark.parametrize("options", [{}, {"locking": False}, {"mode": "r+"}])
def test_a_file_that_h5py_holds_open_still_loads(folder, options):
    with h5py.File(folder / "final.h5", **options) as root:
        np.testing.assert_array_equal(flaredisk.load(folder)["density"], root["fields/density"])


def truncate(file):
    file.write_bytes(file.read_bytes()[:50_000])


def flipped(locate):
    def spoil(file):
        with h5py.File(file) as root:
            offset = locate(root)
        content = bytearray(file.read_bytes())
        content[offset + 20] ^= 1
        file.write_bytes(content)

    return spoil


def edited(change):
    def spoil(file):
        with h5py.File(file, "r+") as root:
            change(root)

    return spoil


def add_a_misfit(root):
    root.create_dataset("fields/extra", data=np.ones(3)).attrs["units"] = "1"


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (truncate, "damaged or truncated"),
        (flipped(lambda root: root["fields/density"].id.get_chunk_info(0).byte_offset), "damaged or truncated"),
        (flipped(lambda root: h5py.h5o.get_info(root["fields/density"].id).addr), "damaged or truncated"),
        (flipped(lambda root: h5py.h5o.get_info(root["fields"].id).addr), "damaged or truncated"),
        (lambda file: file.write_text("r,z\n"), "not an HDF5 file"),
        (lambda file: file.write_text(""), "not an HDF5 file"),
        (lambda file: file.unlink(), "No such file"),
        (lambda file: h5py.File(file, "w").close(), "not a flaredisk result"),
        (edited(lambda root: root.attrs.modify("format_version", 2)), "format version 2"),
        (edited(lambda root: root.attrs.pop("time")), "lacks time"),
        (edited(lambda root: root.pop("grid/theta")), "lacks theta"),
        (edited(add_a_misfit), "extra does not fit the grid"),
    ],
)
def test_a_bad_file_is_refused_in_one_line(folder, spoil, words):
    spoil(folder / "final.h5")
    with pytest.raises(flaredisk.ResultError, match=words) as refusal:
        flaredisk.load(folder / "final.h5")
    assert str(folder / "final.h5") in str(refusal.value)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(("file", "attribute"), [("history.csv", "history"), ("summary.json", "summary")])
def test_a_garbled_text_file_is_named(folder, file, attribute):
    (folder / file).write_text("time,steps\nnoon,3\n")
    with pytest.raises(flaredisk.ResultError, match=file):
        getattr(flaredisk.load(folder), attribute)
