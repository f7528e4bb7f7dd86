from pcflight_sim.rig.pacing import Pacer


def starts(period_s, durations_s):
    now = [100.0]

    def sleep(seconds):
        assert seconds >= 0
        now[0] += seconds

    pacer, times = Pacer(period_s, clock=lambda: now[0], sleep=sleep), []
    for duration_s in durations_s:
        times.append(pacer.wait() - 100)
        sleep(duration_s)
    return times


def test_cycles_keep_the_period_without_drift():
    assert starts(2, [0.5, 1.5, 0.25, 1]) == [0, 2, 4, 6]


def test_an_overrun_moves_the_schedule_and_brings_no_burst():
    assert starts(2, [7, 1, 1, 1]) == [0, 7, 9, 11]


def test_without_a_period_nothing_waits():
    assert starts(None, [1, 1, 1]) == [0, 1, 2]


def test_only_a_deadline_can_be_missed():
    assert [Pacer(deadline_s=1).missed(time_s) for time_s in (1, 1.01)] == [False, True]
    assert not Pacer().missed(1e9)
