name: A legacy router that boots beside balancing routers costs no gap
defaults: {drlb: {}}
routers:
  A: {address: 192.0.2.1, priority: 10}
  B: {address: 192.0.2.2, priority: 10}
  C: {address: 192.0.2.3, priority: 10}
  D: {address: 192.0.2.4, priority: 10}
  L: {address: 192.0.2.9, priority: 5, legacy: true}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 100}
timeline:
  - {at: 0s, start: A}
  - {at: 120s, start: [B, C, D]}
  - {at: 300s, expect: {converged: true}}
  - {at: 301s, start: L}
  - {at: 315s, expect: {converged: true, max-gap: 0s}}
