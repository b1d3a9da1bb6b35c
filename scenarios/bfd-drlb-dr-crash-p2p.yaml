name: Each router finds the DR's crash at its own time
defaults: {drlb: {}, bfd: {interval: 10ms, multiplier: 3, mode: point-to-point}}
routers:
  A: {address: 192.0.2.1}
  B: {address: 192.0.2.2}
  C: {address: 192.0.2.3}
  D: {address: 192.0.2.4}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 120}
timeline:
  - {at: 0s, start: [A, B, C, D]}
  - {at: 200s, expect: {converged: true}}
  - {at: 201s, crash: D}
  - {at: 203s, expect: {converged: true, max-gap: 32ms, max-gapped-flows: 30, max-overlap: 5ms}}
