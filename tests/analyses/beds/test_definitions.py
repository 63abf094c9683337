import pytest


@pytest.mark.parametrize(
    ("region", "day", "beds"),
    [("Tokyo", "2021-01-20", None), ("Kanto", "2021-01-20", None), ("Tokyo", "2021-02-24", 1000)],
)
def test_tokyos_national_patients_are_not_set_against_its_early_beds(official, region, day, beds):
    result = official.result(f"beds?region={region}&as_of={day}&severe_definition=national")
    assert result["summary"]["severe_beds"] == beds
