"""Files as surveys and observers write them."""

from pathlib import Path

import numpy as np
import pytest
from astropy import units as u
from astropy.table import MaskedColumn, Table

from flaredisk import InputError
from flaredisk.fitting.data import read_data
from flaredisk.fitting.request import Request

DATES, MAGNITUDES, ERRORS = [51000.25, 51001.5, 51010.0], [4.25, 4.5, 4.125], [0.02, 0.03, 0.01]


@pytest.fixture
def read(tmp_path):
    def sets_of(text, **options):
        file = text if isinstance(text, Path) else tmp_path / "star.dat"
        if file is not text:
            file.write_text(text)
        flags = {flag: [value] if isinstance(value, str) else value for flag, value in options.items()}
        warnings = []
        return read_data(Request("", [file], [], [], flags, None, False, 1.0, 0), warnings), "\n".join(warnings)

    return sets_of


def rows(form, order=(0, 1, 2), shift=0.0):
    return "".join(form.format(DATES[n] + shift, MAGNITUDES[n], ERRORS[n]) + "\n" for n in order)


LIGHT_CURVES = {
    "plain": ("MJD,mag,err,band\n" + rows("{},{},{},V"), {}),
    "commented header, unsorted": ("#Field Tile\n#1 3567\n#MJD Mag Err\n" + rows("{} {} {}", (2, 0, 1)), {"band": "V"}),
    "JD": ("JD,Magnitude,Uncertainty,Band,Observer Code\n" + rows("{},{},{},V,ABC", shift=2400000.5), {}),
    "reduced JD": ("HJD-2450000;mag;e_mag;Filter\n" + rows("{};{};{};V", shift=-49999.5).replace(".", ","), {}),
    "dates": (
        "date,mag,mag_err,filter\n1998-07-06T06:00,4.25,.02,V\n1998-07-07T12:00,4.5,.03,V\n1998-07-16,4.125,.01,V\n",
        {},
    ),
    "no header": (rows("{}\t{} {} 3.2 good"), {"columns": "time[MJD],magnitude,error", "band": "star.dat:V"}),
    "offset in the flag": (rows("x {} {} {}", shift=-49999.5), {"columns": "_,time[JD-2450000],V,V_error"}),
    "unknown header, by order": ("when,bright,sig\n" + rows("{},{},{}"), {"columns": "mjd,mag,err", "band": "*.dat:V"}),
    "unknown header, by name": ("when,m_1,s_1\n" + rows("{},{},{}"), {"columns": "time=when[MJD],V=m_1,V_error=s_1"}),
    "a survey's own band": (
        "oid,mjd,mag,magerr,filtercode\n" + rows("7,{},{},{},zg") + "7,51003,5,0.1,zi\n",
        {"band": ["zg=V", "zi=skip"]},
    ),
}


@pytest.mark.parametrize("form", LIGHT_CURVES)
def test_each_form_gives_the_same_light_curve(read, form):
    text, options = LIGHT_CURVES[form]
    (data,), _ = read(text, **options)
    assert (data.kind, data.name, data.has_dates) == ("magnitude", "V", True)
    np.testing.assert_allclose([data.times, data.values, data.errors], [DATES, MAGNITUDES, ERRORS], rtol=1e-12)


def test_rows_without_a_value_are_left_out_and_counted(read):
    gaps = (
        "51002,,0.1,V\n51003,nan,0.1,V\n51004,4\n51005,99.99,99.99,V\n51006,>6.2,0.1,V\n51007,4.1,-99,V\n51008,4,0,V\n"
    )
    (data,), warnings = read("MJD,mag,err,band\n" + gaps + rows("{},{},{},V"))
    assert list(data.values) == MAGNITUDES
    for said in (":2: 3 rows are left out", ":5: 2 rows are left out", "only a limit", "not above zero"):
        assert said in warnings


def test_astropys_ecsv_with_masks_and_units(read, tmp_path):
    flux = MaskedColumn([2.0, 0.0, 3.0], mask=[False, True, False], unit=u.mJy)
    columns = {"wavelength": [500, 600, 2200] * u.nm, "flux": flux, "flux_error": [100, 100, 200] * u.uJy}
    Table(columns).write(tmp_path / "sed.ecsv")
    (data,), warnings = read(tmp_path / "sed.ecsv")
    np.testing.assert_allclose(
        [data.wavelengths, data.values, data.errors], [[5e-7, 2.2e-6], [2e-3, 3e-3], [1e-4, 2e-4]]
    )
    assert "1 row is left out" in warnings


def test_a_ragged_spectrum_without_a_header(read):
    text = "12.0 3.2 0.16 iras q:333\n0.5 260 26 simbad\n870\t0.04 0.003 laboca\n9.0 4.4 0.004 akari   flags: 0\n"
    (data,), _ = read(text, columns="wavelength[um],flux[Jy],error")
    assert (data.name, list(data.values), list(data.errors)) == (
        "spectrum",
        [260, 4.4, 3.2, 0.04],
        [26, 0.004, 0.16, 0.003],
    )


def test_a_flux_for_a_unit_of_wavelength_becomes_janskys(read):
    (data,), _ = read("wavelength [Angstrom],flux [1e-13 erg/(s cm2 Angstrom)],error\n5000,2,0.1\n6000,1,0.1\n")
    expected = (2e-13 * u.erg / u.s / u.cm**2 / u.AA).to_value(u.Jy, u.spectral_density(5000 * u.AA))
    assert (data.values[0], data.errors[0]) == (pytest.approx(expected), pytest.approx(0.05 * expected))


def test_several_kinds_in_one_file(read):
    text = "MJD,Vmag,e_V,P [%],e_P,EW [nm],e_EW\n51000,4,0.1,1.5,0.2,-2,0.3\n51001,5,0.1,,,-1,0.3\n"
    columns = ["V=Vmag,V_error=e_V", "polarization=P,equivalent_width=EW"]
    (light, width, polarization), _ = read(text, columns=columns, band="B", line="H-alpha")
    assert (light.name, list(light.values)) == ("V", [4, 5])
    assert (polarization.name, list(polarization.values), list(polarization.errors)) == ("B", [1.5], [0.2])
    assert (width.name, list(width.values), list(width.errors)) == ("halpha", [-20, -10], [3, 3])


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        (rows("{} {} {}"), {}, "--columns"),
        ("MJD,mag,err\n" + rows("{},{},{}"), {}, "--band V"),
        ("time,mag,band\n5000.5,4,V\n", {}, "star.dat:2: this time has no unit"),
        ("date,mag,band\n01/02/2010,4,V\n", {}, "star.dat:2"),
        ("MJD,mag,band\n51000,4,zg\n", {}, "--band zg=V"),
        ("MJD,mag,band\n51000,4,V\n51001,bright,V\n", {}, "star.dat:3"),
        ("MJD,mag,mag,band\n51000,4,5,V\n", {}, "more than one column"),
        ("MJD,EW\n51000,-4\n", {}, "--line"),
        ("MJD,mag\n51000,4\n", {"columns": "mag=mag,error=sig", "band": "V"}, "'error' is not there"),
        ("MJD,mag\n51000,4\n", {"columns": "time,brightness,mag"}, "'brightness' is no column's role"),
        ("MJD,mag\n51000,4\n", {"band": "other.dat:V"}, "no file of data matches"),
        ("wavelength [nm],flux [Jy]\n1,4\n2,4\n", {}, "outside the range"),
        ("time [s],inclination [deg],band,magnitude\n0,30,V,4\n0,85,V,5\n", {}, "several inclinations"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(read, text, options, said):
    with pytest.raises(InputError, match=said):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("time,mag,band\n51000,4,V\n", {}, "is taken as a date (MJD)"),
        ("date,mag,band\n40251,4,V\n", {}, "not as a spreadsheet's count of days"),
        ("wavelength,flux\n1,4\n2,3\n", {}, "are taken in um"),
        ("MJD,flux [e-/s],band\n51000,4,TESS\n", {}, "free zero_point"),
        ("MJD,mag,flux,band\n51000,4,7,V\n", {}, "'flux' is not used"),
        ("MJD,EW [Angstrom],line\n51000,4,halpha\n", {}, "emission is negative"),
        ("MJD,mag,err,band\n51000,4,0.1,V\n", {"error": "0.2"}, "--error 0.2 has no effect"),
    ],
)
def test_nothing_is_guessed_silently(read, text, options, said):
    assert said in read(text, **options)[1]
