from hvrp.reporting.timing import Times, Timings, findings, timing_tables


def timings(literal):
    printed = Times.printed()
    flat = Times(printed.instances, dict.fromkeys(printed.seconds, 2.0))
    return Timings({"paper": printed, "literal": literal, "fast": flat}, "cbc", "a machine")


def test_ratios_and_conclusions():
    made = timings(Times.printed())
    paper, _, fast = timing_tables(made)["relative"].rows
    assert paper == ["paper", "23.40", "1.00", "1.08", "3.23", "32.16", "27.41", "46.75"]
    assert fast == ["fast", "2.00", *["1.00"] * 6]
    assert findings(made)[-1].endswith("literal holds (46.75); fast fails (1.00).")
    assert "literal fails (slower on 15, 16, 20)" in findings(made)[2]


def test_a_missing_time_is_in_no_mean():
    partial = Times.printed()
    del partial.seconds["golden20", 6]
    assert timing_tables(timings(partial))["relative"].rows[1][-2:] == ["27.41", "–"]
    assert "literal not timed" in findings(timings(partial))[-1]
