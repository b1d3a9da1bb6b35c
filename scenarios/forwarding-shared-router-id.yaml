name: A router drains though another has its router ID
defaults: {drlb: {}}
routers:
  A: {address: 192.0.2.1, router-id: 10.0.0.1}
  B: {address: 192.0.2.2, router-id: 10.0.0.1}
  C: {address: 192.0.2.3}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 20}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, expect: {converged: true}}
  - {at: 201s, drain: A}
  - {at: 400s, expect: {converged: true, drained: [A]}}
