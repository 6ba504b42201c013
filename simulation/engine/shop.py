"""The shop of one replication: its pools, machines, stations and shelves, and each task's way to them."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection, Iterator
from functools import cache, partial

import networkx as nx

from simulation.calendar import ALWAYS, Clock
from simulation.engine.holds import Hold
from simulation.engine.machines import Machine, MachineStation, Outage, Team
from simulation.engine.run import Name, Run
from simulation.engine.stations import Either, Pool, SoleStation, Station
from simulation.engine.store import Shelf, Takes
from simulation.engine.tasks import Batcher, Gate
from simulation.plan.context import shared_clock
from simulation.plan.plan import Amounts, Plan, Resource, Work

_URGENT = math.inf  # a crew mends before it does anything else

Request = tuple[Team, float, bool]  # amounts, priority, and whether it is a hold


def _request(amounts: Amounts, priority: float, *, hold: bool = False) -> Request:
    return tuple(sorted(amounts.items())), priority if amounts else 0, hold


class Shop:
    def __init__(self, run: Run, plan: Plan) -> None:
        self.run = run
        self.plan = plan
        self.pools = {name: Pool(name, resource.count) for name, resource in plan.resources.items()}
        for name, resource in plan.resources.items():
            if resource.spec.stops:
                self.pools[name].idle = deque()
        self.stations = self._stations(dict.fromkeys(self._requests()))
        self.machines = [
            machine for name, resource in plan.resources.items() for machine in self._machines(name, resource)
        ]
        self.shelves = {name: Shelf(run, name, item, plan.sizing) for name, item in plan.stock.items()}
        self._batchers: dict[object, Batcher] = {}
        run.meters.append(self._totals)

    def _totals(self) -> Iterator[tuple[Name, float]]:
        for name, resource in self.plan.resources.items():
            yield ("scheduled", name), resource.count * resource.clock.reading(self.run.env.now)

    def _requests(self) -> Iterator[Request]:
        for route in self.plan.routes:
            for work in route.works.values():
                yield from (_request(option, work.priority) for option in work.options)
                yield from (_request({name: n}, work.priority, hold=True) for name, n in work.holds.items())
        for resource in self.plan.resources.values():
            for stop in resource.spec.stops.values():
                yield _request(stop.crew, _URGENT)

    def _stations(self, requests: Collection[Request]) -> dict[Request, Station]:
        sharing: nx.Graph[Request | str] = nx.Graph()
        sharing.add_nodes_from(requests)
        sharing.add_edges_from((request, name) for request in requests for name, _ in request[0])
        choices = [w.options for r in self.plan.routes for w in r.works.values() if len(w.options) > 1]
        optional = {_request(option, 0)[0] for options in choices for option in options}
        stations: dict[Request, Station] = {}
        for component in nx.connected_components(sharing):
            members = [request for request in requests if request in component]
            rivals = [
                self._station(r, alone=len(members) == 1 and r[0] not in optional and r[1] != _URGENT)
                for r in members
            ]
            for request, station in zip(members, rivals, strict=True):
                station.rivals, station.alone = rivals, len(rivals) == 1
                stations[request] = station
        return stations

    def _station(self, request: Request, *, alone: bool, clock: Clock | None = None) -> Station:
        amounts, priority, hold = request
        needs = tuple((self.pools[name], amount) for name, amount in amounts)
        clock = clock or shared_clock(self.plan.resources, dict(amounts))
        kind = SoleStation if alone and clock is ALWAYS else Station
        if hold:
            kind = Hold
        elif any(pool.idle is not None for pool, _ in needs):
            kind = MachineStation
        station = kind(self.run, needs, priority, clock)
        for pool, _ in needs:
            pool.stations.append(station)
        return station

    def _machines(self, name: str, resource: Resource) -> list[Machine]:
        pool, run = self.pools[name], self.run
        if pool.idle is None:
            return []
        pool.idle.extend(Machine(run, pool, resource.clock) for _ in range(pool.count))
        if failing := resource.spec.breakdowns:
            outage = self._outage("breakdowns", name)
            life = run.stream(failing.one_of("after", "every"), "between breakdowns", name)
            for machine in pool.idle:
                machine.breakdown = outage
                machine.busy_life, machine.clock_life = (life, None) if failing.after else (None, life)
                machine.renew()
        if service := resource.spec.maintenance:
            outage = self._outage("maintenance", name)
            turn_h = service.every / pool.count if pool.count else 0  # in turn, not all at once
            for turn, machine in enumerate(pool.idle):
                first_h = turn_h * (turn + 1) if service.first is None else service.first
                machine.plan_service(outage, first_h, service.every, on_shift=service.first is None)
        return list(pool.idle)

    def _outage(self, kind: str, name: str) -> Outage:
        stop = getattr(self.plan.resources[name].spec, kind)
        time = self.run.stream(stop.repair if kind == "breakdowns" else stop.time, kind, name)
        return Outage(
            kind, time, stop.crew, cache(partial(self._crew, self.stations[_request(stop.crew, _URGENT)]))
        )

    def _crew(self, whole: Station, fetched: Team, working: Team) -> Station:
        """The station of a crew some of whom are on the spot already."""
        if fetched == whole.team:
            return whole
        station = self._station((fetched, _URGENT, False), alone=False, clock=whole.clock)
        station.uses = tuple((self.pools[name], amount) for name, amount in working)
        station.rivals = whole.rivals
        whole.rivals.append(station)
        whole.alone = station.alone = False
        return station

    def gates(self, id: str, route: str, work: Work) -> list[Gate]:
        gates: list[Gate] = []
        if work.takes:
            gates.append(Takes([(self.shelves[name], amount) for name, amount in work.takes.items()]))
        gates += [
            self.stations[_request({name: n}, work.priority, hold=True)] for name, n in work.holds.items()
        ]
        if work.batch:
            # Types of unit share a load unless they are worked differently.
            alike = (id, work.batch, work.time, repr(work.options))
            gates.append(
                self._batchers.setdefault(alike, Batcher(self.run, work.batch.size, work.batch.wait))
            )
        stations = list(dict.fromkeys(self.stations[_request(each, work.priority)] for each in work.options))
        return [*gates, stations[0] if len(stations) == 1 else Either(self.run, stations, (id, route))]
