name: Two routers drain a millisecond apart
defaults: {drlb: {}, standby: all}
routers:
  A: {address: 192.0.2.1}
  B: {address: 192.0.2.2}
  C: {address: 192.0.2.3}
  D: {address: 192.0.2.4}
  E: {address: 192.0.2.5}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 100}
timeline:
  - {at: 0s, start: [A, B, C, D, E]}
  - {at: 200s, expect: {converged: true}}
  - {at: 201s, drain: E}
  - {at: 201.001s, drain: C}
  - {at: 205s, expect: {converged: true, max-gap: 0s, max-overlap: 5ms}}
