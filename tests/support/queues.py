"""An M/M/c repair shop with an offered load of 3, and its closed forms."""

from math import factorial

QUEUE = """
currency: RUB
run: {length: 100 d, warmup: 5 d}
resources: {fitter: {count: 4, cost: assumed 400/h}}
arrivals: {Start: {every: exponential(1 h), downtime_cost: assumed 1000/h}}
tasks: {Fix: {time: exponential(3 h), needs: fitter}}
"""


def mmc_number(load, servers):
    """The mean number in the system, by Erlang's C formula."""
    full = load**servers / factorial(servers) / (1 - load / servers)
    waits = full / (full + sum(load**n / factorial(n) for n in range(servers)))
    return load + waits * load / (servers - load)


def yearly_cost(servers, wage=400, downtime=1000):
    return 8760 * (wage * servers + downtime * mmc_number(3, servers))
