"""Time the three hospital analyses from a link's values to the result, with no result cached."""

from benchmarks.running import data_folder, link_time, scratch_settings
from benchmarks.timing import report, report_baseline
from mitooshi.runtime.runner import Runner

_TOKYO = "as_of=2021-08-31&breaks=2021-04-28,2021-05-26,2021-06-23,2021-07-27"
_TYPED = "cases_this_week=1400&cases_last_week=1000&hospitalised=300&severe=20"
# What is timed, its link, and its target in milliseconds.
JOBS = (
    ("Scenario, preset", "beds?r=1.4", 15),
    ("Scenario, typed in", f"beds?{_TYPED}", 15),
    ("Scenario, from the files", "beds?region=Osaka&as_of=2021-04-07", 15),
    ("Forecast, 47 prefectures", "bed-forecast?region=all&as_of=2021-12-12", 300),
    ("1,000 refits, severe", f"severity?{_TOKYO}", 3000),
    ("1,000 refits, admitted", f"severity?{_TOKYO}&outcome=hospitalised", 3000),
    ("1,000 refits of each of five age groups", "severity?dataset=sample", 3000),
)


def main() -> None:
    with scratch_settings(data_folder(__doc__)) as settings:
        runner = Runner(settings)
        report_baseline()
        for name, link, target in JOBS:
            report(name, link_time(runner, link, 15), target)


if __name__ == "__main__":
    main()
