name: A legacy successor takes over without a gap
routers:
  A: {address: 192.0.2.1, priority: 30}
  L: {address: 192.0.2.2, priority: 20, legacy: true}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 100}
timeline:
  - {at: 0s, start: [A, L]}
  - {at: 200s, expect: {dr: A, mode: standard, forwarding: {A: 100}}}
  - {at: 201s, drain: A}
  - {at: 201.4s, expect: {dr: L, forwarding: {A: 100}, drained: [], max-gap: 0s}}
  - {at: 202s, expect: {forwarding: {L: 100}, drained: [A], max-gap: 0s, max-overlap: 5ms}}
