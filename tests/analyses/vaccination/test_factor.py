import shutil
from datetime import date

import numpy as np
import pytest
from click.testing import CliRunner

from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.immunity.factor import immune_shares, immunity_factor
from mitooshi.commands.derive_coverage import coverage
from mitooshi.errors import MissingDataError
from mitooshi.models.vaccination import japan
from mitooshi.models.vaccination.uptake_curve import UptakeCurve

from tests.analyses.vaccination.files import day, library_of, write
from tests.support import reference_file

AUGUST = date(2021, 8, 29)
YEAR = np.arange("2021-01-01", "2022-01-01", dtype="datetime64[D]")


@pytest.fixture(scope="module")
def public(tmp_path_factory):
    return library_of(tmp_path_factory.mktemp("public"), data=reference_file("official"))


def at(library, dataset, regions, as_of):
    return Snapshot.of(library).select(dataset=dataset, place=tuple(regions), day=as_of)


def notes(result):
    return {note.key.removeprefix("immunity.note.") for note in result.notes}


def test_the_stored_curves_are_what_the_command_derives():
    printed = CliRunner().invoke(coverage, ["--data", str(reference_file("official"))])
    derived = {"UptakeCurve": UptakeCurve}
    exec(printed.output, derived)
    assert derived["THOUSANDS"] == japan.THOUSANDS
    for age, curve in japan.CURVES.items():
        again = derived["CURVES"][age].coverage(japan.DAYS)
        assert again == pytest.approx(curve.coverage(japan.DAYS), abs=2e-3)


def test_the_stored_curves_hold_the_published_total():
    assert japan.vaccinated_by_age()[:, -1].sum() == pytest.approx(71.9e6, abs=0.05e6)
    assert not japan.vaccinated_by_age()[:12].any()


def test_the_stored_curves_stand_in_closely_and_say_so(public, tmp_path):
    real = immunity_factor(at(public, ("public",), ["Japan"], AUGUST), YEAR)
    fitted = immunity_factor(at(library_of(tmp_path), (), ["Tokyo"], AUGUST), YEAR)
    assert fitted.relative == pytest.approx(real.relative, abs=0.01)
    assert "stored" in notes(fitted) - notes(real)
    assert [source.provenance for source in fitted.sources] != ["simulated"]


def test_the_stored_curves_do_not_stand_in_long_after_they_end(tmp_path):
    with pytest.raises(MissingDataError, match="29 August 2021"):
        immune_shares(at(library_of(tmp_path), (), ["Tokyo"], date(2022, 1, 1)))


def test_a_prefecture_has_its_own_doses_and_the_old_come_first(public):
    tokyo = immune_shares(at(public, ("public",), ["Tokyo"], date(2021, 7, 15)))
    assert tokyo.sources[0].name.startswith("vrs_prefecture")
    assert tokyo.by_age[0] < tokyo.by_age[1] < 0.1 < 0.35 < tokyo.by_age[3] < 0.8


def test_national_coverage_stands_in_for_a_prefecture_without_a_census(tmp_path):
    shutil.copy(reference_file("official/kayano2023_first_doses_by_age.csv"), tmp_path)
    library = library_of(tmp_path, data=tmp_path)
    osaka, nation = (immune_shares(at(library, (), [name], AUGUST)) for name in ("Osaka", "Japan"))
    assert osaka.by_age == pytest.approx(nation.by_age)
    assert notes(osaka) - notes(nation) == {"national"}


def test_the_sample_serves_its_own_regions_and_no_others(tmp_path):
    library = library_of(tmp_path)
    factor = immunity_factor(at(library, ("sample",), ["Amberport"], AUGUST), YEAR)
    assert {source.provenance for source in factor.sources} == {"simulated"}
    assert factor.relative[0] == pytest.approx(1, abs=1e-3)
    assert factor.relative[-1] < 0.8
    with pytest.raises(MissingDataError):
        immunity_factor(at(library, ("sample",), ["Tokyo"], AUGUST), YEAR)


def test_doses_after_as_of_change_nothing(tmp_path):
    def factor(days, name):
        rows = [(day(n), 1, 1000 + 7 * (n % 5) + 3000 * (n > 40)) for n in range(days)]
        library = library_of(tmp_path, write(tmp_path, "date,dose,count", rows, name))
        return immunity_factor(at(library, (), ["Total"], day(40)), YEAR, 500_000).relative

    whole = factor(90, "whole.csv")
    assert whole == pytest.approx(factor(41, "cut.csv"), abs=1e-12)
    assert whole[-1] < whole[np.datetime64(day(40)) == YEAR] < 1


def test_a_users_doses_need_a_population(tmp_path):
    path = write(tmp_path, "date,dose,count", [(day(n), 1, 10 + n % 3) for n in range(30)])
    with pytest.raises(MissingDataError) as refusal:
        immune_shares(at(library_of(tmp_path, path), (), ["Total"], day(20)))
    assert refusal.value.parameter == "population"


def test_nobody_is_immune_before_the_first_dose(tmp_path):
    shares = immune_shares(at(library_of(tmp_path), (), ["Tokyo"], date(2020, 12, 1)))
    assert not shares.by_age.any()
    assert "none_yet" in notes(shares)
