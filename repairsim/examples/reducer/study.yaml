# The coupling hubs on the reducers of the KPK-2-01 potato harvester sit on their shafts with a clearance,
# work loose and fail in the harvest. Does it pay to restore the shafts to an interference fit?
#
# Figures without a mark are those of the published studies of this machine, or follow from them.
# They give no workshop times or prices, so all such figures are marked `assumed`.
format: 1
name: Coupling hubs of ten KPK-2-01 harvesters
model: reducer.bpmn
currency: RUB

run:
  length: 12 years
  warmup: 0 d                               # it starts in January, when the workshop is empty anyway
  start: 2029-01-01
  replications: 20
  seed: 1

economics:
  discount_rate: assumed 15%
  horizon: assumed 5 years

calendars:
  harvest:                                  # 125 running hours a year
    mon-sun: 08:00-15:49
    season: assumed 5 Sep - 20 Sep
  workshop:
    mon-sat: assumed 08:00-12:00, 13:00-17:00

arrivals:
  Coupling failed:
    fleet: assumed 200                      # ten harvesters of 20 hubs, all taken to be the Ø50 one
    calendar: harvest
    life: exponential(770 h)                # 3.25 failures a harvester-year
    exchange: assumed 40                    # enough spare reducers that the field seldom waits for the workshop
    exchange_time: 1.16 h                   # 0.145 working days
    downtime_cost: 24640/h                  # 2.24 ha a day of 8 h, 110 centners/ha, 800 RUB a centner

resources:                                  # they have other work too, so only their hours on this are charged
  Fitter: {count: assumed 2, calendar: workshop, running_cost: assumed 600/h}
  Inspector: {count: assumed 1, calendar: workshop, running_cost: assumed 600/h}
  Welder: {count: assumed 1, calendar: workshop, running_cost: assumed 900/h}
  Turner: {count: assumed 1, calendar: workshop, running_cost: assumed 1000/h}

dimensions:
  journal: {size: 50h9}
  hub bore: {size: 50H8}
  keyway: {size: 14H11}
  core:                                     # the sound metal that is left under the build-up
    size: assumed 45.5 ±3.5
  first axis: {size: 150 0/-0.5, arrives: {cp: 0.8333}}     # a relative scatter of 1.2
  second axis: {size: 100 0/-0.5, arrives: {cp: 0.8333}}
  stand: {size: 47 ±0.08, arrives: {cp: 0.8333}}
  shim: {size: 3 0/-0.06}

gauges:                                     # half the published limiting errors
  snap gauge: {sigma: assumed 0.0007}
  bore gauge: {sigma: assumed 0.0015}

joints:
  hub fit: {hole: hub bore, shaft: journal, clearance: [0, 0.101]}

chains:
  coupling axes:
    limits: [-0.25, 0.25]
    links: {first axis: 1, second axis: -1, shim: -1, stand: -1}

shafts:
  shaft:
    steel: {grade: assumed 45, blank: assumed 60}
    supports: [assumed 0, assumed 140]
    torque: 400
    torque_between: [assumed 70, assumed 200]
    reversing: false
    loads:
      coupling: {at: assumed 200, coupling: assumed multi-stage output}
    sections:
      hub seat:
        at: assumed 165
        diameter: core                      # the weld metal is not counted on
        fit: interference
        roughness: assumed 1.25
        keyway: {width: 14, depth: assumed 4, cutter: end mill}
        repair: {method: welded, kr: assumed 0.85}     # surfaced under CO2
    required: 2.5

events:
  Coupling failed:
    cost: {field repairs: 3348}             # 1.43 man-hours at 1,800 RUB/h, and 30 % social charges

tasks:
  Dismantle reducer:
    time: assumed triangular(40 min, 1 h, 2 h)
  Clean shaft:
    time: assumed 15 min
  Inspect for defects:
    time: assumed 15 min
  Weld up keyway:
    time: assumed triangular(15 min, 20 min, 35 min)
    unattended: assumed 1 h                 # cooling
  Machine:
    time: assumed triangular(15 min, 20 min, 40 min)
    makes:
      core: assumed triangular(42, 48, 49)
  Take a new shaft:
    time: assumed 10 min
    cost: assumed 6000
    makes:
      journal: {cp: 0.971, shift: 0.009}
  Build up surface:
    time: assumed triangular(25 min, 35 min, 1 h)
    unattended: assumed 2 h
    cost: assumed 300
  Turn, grind and mill keyway:
    time: assumed triangular(45 min, 1 h, 1.5 h)
    makes:                                  # the scatter measured on 50 new parts of each kind
      journal: {cp: 0.971, shift: 0.009}
      keyway: normal(14.0548, 0.01797)
  Final inspection:
    time: assumed 15 min
    inspects:
      journal: {gauge: snap gauge}
      keyway: {gauge: bore gauge}
  Fit new hub:
    time: assumed 20 min
    cost: assumed 1500
    makes:
      hub bore: normal(50.016, 0.011765)    # bought hubs, as measured
  Mount and shim:
    time: assumed triangular(40 min, 1 h, 1.5 h)
    makes:
      shim: {cp: 0.8333}
  Machine the stand to fit:
    time: assumed triangular(1 h, 1.5 h, 2.5 h)
    rework: true

gateways:
  Strong enough?:
    yes: shaft.ok
    no: otherwise
  Within limits?:                           # too much metal can be cut again; too little must be built up
    good: journal.ok and keyway.ok
    undersize: journal.under or keyway.over
    oversize: otherwise
  Aligned?:
    yes: coupling axes.ok
    no: otherwise

scenarios:
  interference fit:
    investment: assumed 150000              # a press and a hydraulic puller
    arrivals:
      Coupling failed:                      # no life has been measured for a tight hub
        life_factor: assumed 4 if hub fit.ok else 1
    dimensions:
      journal: {size: 50v6}                 # `repairsim calc press-fit` finds H8/v6 for these loads
    joints:
      hub fit:
        clearance: null
        interference:
          torque: 400
          length: 58
          hub_diameter: 95
          bore: 10
          keyway: 14
          temperature: [0, 60]
          assembly: lubricated
          friction: 0.10
          end_pressure: 0.97
          shaft: {material: steel, yield_strength: 363, roughness: 1.25}
          hub: {material: grey iron, yield_strength: 206, roughness: 2.5}
    tasks:
      Fit new hub: {time: assumed 40 min}
      Turn, grind and mill keyway:          # that the finer grade is held as well as h9 is an assumption
        time: assumed triangular(1 h, 1.3 h, 2 h)
        makes:
          journal: {cp: assumed 0.971}

  manual welding:
    shafts:
      shaft: {sections: {hub seat: {repair: {kr: assumed 0.6}}}}

  graded shims:
    tasks:
      Mount and shim:
        makes:
          shim: {chain: coupling axes, shims: [0.45h11, 0.91h11, 1.82h11]}
