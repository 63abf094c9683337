"""Time a tornado, a threshold and a 500-run band, each beside its runs made one at a time."""

from benchmarks.running import data_folder, link_time, scratch_settings
from benchmarks.timing import report, report_baseline
from mitooshi.runtime.runner import Runner

TARGET_MS = 500
# A start, what to solve for, and ranges that include its dearest assumptions to vary.
CASES = (
    ("variant-sir?a_v=0.005", "a_v&limit=0.2", "mu2:0.3..0.6,a_v:0..0.02,breakthrough:0..0.4"),
    ("omicron?rel_brn=1.5", "rel_severity", "rel_brn:1..1.5,rel_ve:0.2..1,rel_severity:0.25..1"),
    ("omicron?region=Osaka&as_of=2021-12-19", "rel_brn", "rel_brn:1..1.5,rel_ve:0.2..1"),
    ("beds?preset=june", "r", "r:1..1.4,severity:0.7..1.3,stay:0.7..1.3"),
    ("beds?region=Osaka&as_of=2021-04-07&days=120", "stay&r=0.95", "r:1..1.4,stay:0.7..1.3"),
    ("vaccine-pass?ve_level=low", "coverage&limit=250", "pass_rate:0..0.7,coverage:0.72..0.85"),
    ("immunity?doses_from=stored", "ve&limit=2.5", "ve:0.6..0.95,build_up_scale:14..28"),
    ("immunity?region=Osaka&end=2022-08-29", "r0", "ve:0.6..0.95,build_up_scale:14..28"),
)


def main() -> None:
    with scratch_settings(data_folder(__doc__)) as settings:
        runner = Runner(settings)
        report_baseline()
        for start, solve_for, ranges in CASES:
            alone = link_time(runner, start, 15)
            print(f"{start}: 500 runs one at a time would take {500_000 * alone.wall:,.0f} ms")
            for name, asked in (
                ("tornado", "tornado=true"),
                ("threshold", f"solve_for={solve_for}"),
                ("500-run band", f"ranges={ranges}"),
            ):
                report(f"  {name}", link_time(runner, f"{start}&{asked}", 5), TARGET_MS)


if __name__ == "__main__":
    main()
