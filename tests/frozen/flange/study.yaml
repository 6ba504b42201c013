format: 1
name: Flange repair
model: flange.bpmn
currency: RUB
run: {length: 60 d, warmup: 7 d, replications: 6, seed: 3, start: 2027-03-01}
calendars:
  day:
    mon-fri: 08:00-12:00, 13:00-17:00
    holidays: [8 Mar]
resources:
  Fitter: {count: 3, calendar: day, cost: assumed 450/h}
  grinder:
    count: 2
    running_cost: 300/h
    standing_cost: 20000/year
    breakdowns:
      after: exponential(40 h)
      repair: lognormal(1 h, 20 min)
      cost: 900
    maintenance: {every: 2 week, time: 1 h, crew: Fitter}
arrivals:
  Received: {every: exponential(1 h), calendar: day, downtime_cost: 50/h}
wip_limit: 30
types:
  heavy:
    share: 20%
    priority: 1
    tasks: {Grind: {time: 1 h}}
  light: {share: otherwise}
stock:
  seal:
    dimension: bore
    initial: 40
    reorder_at: 20
    order: 30
    lead_time: 2 d
    cost: 600
    holding_cost: 120/year
    groups: 2
dimensions:
  flange:
    size: 100h10
    arrives: normal(99.75, 0.08)
  bore: 100 -2.0/-3.0
gauges:
  caliper: {sigma: 0.01}
joints:
  seat: {hole: bore, shaft: flange, interference: [1.86, 3.0]}
chains:
  gap: {limits: [2.2, 2.8], links: {flange: 1, bore: -1}}
tasks:
  Grind:
    time: {data: times.csv}
    needs: {Fitter: 1, grinder: 1}
    cost: {grinding: 120}
    makes:
      flange: normal(99.93, 0.04)
  Inspect:
    time: triangular(3 min, 5 min, 9 min)
    takes: {seal: 1}
    inspects:
      flange: {gauge: caliper, accept: 0.005}
gateways:
  Verdict: {good: flange.ok, regrind: flange.over, scrap: otherwise}
events:
  Scrapped: {scrap: true, cost: 7000}
economics: {social_charges: 30%, discount_rate: 15%, horizon: 5 years}
scenarios:
  snap gauge:
    investment: 55000
    gauges:
      caliper: {sigma: 0.0005}
  finer:
    builds_on: snap gauge
    tasks:
      Grind:
        makes:
          flange: 100h9
