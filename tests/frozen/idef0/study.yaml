format: 1
model: overhaul.idef0
currency: RUB
run: {length: 1 year, warmup: 30 d, replications: 6}
resources:
  Fitter: {count: 2, cost: 400/h}
arrivals:
  Faulty gearbox:
    fleet: 100
    life: weibull(1500 h, 2.1)
    running: 12 h/d
    exchange: 1
    exchange_time: 2 h
    warranty: {within: 500 h, cost: 20000}
    downtime_cost: 150/h
tasks:
  Dismantle: {time: 3 h}
  Restore: {time: "gamma(5 h, 2 h)", cost: 9000}
  A3: {time: "pert(3 h, 4 h, 7 h)"}
gateways:
  Dismantle: {Worn parts: 60%}
scenarios:
  no spare unit:
    arrivals:
      Faulty gearbox: {exchange: null, exchange_time: null}
