name: A dead candidate costs only its own flows, for the detection time (point-to-point)
defaults: {drlb: {}, standby: all, bfd: {interval: 10ms, multiplier: 3, mode: point-to-point}}
routers:
  A: {address: 192.0.2.1}
  B: {address: 192.0.2.2}
  C: {address: 192.0.2.3}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 300}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, expect: {dr: C, forwarding: {A: 101, B: 100, C: 99}}}
  - {at: 201s, crash: A}
  - {at: 202s, expect: {forwarding: {B: 150, C: 150}, max-gap: 32ms, max-gapped-flows: 101}}
